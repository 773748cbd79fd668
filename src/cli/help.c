#include "cli/help.h"

#include "base/memory.h"
#include "base/text.h"

#include <string.h>

static const char tagline[] = "path-trace planets, and compare them with raster shaders";
static const char scene_note[] = "SCENE is a JSON file or the name of a bundled scene; info lists those.";
static const char exit_note[] = "0 done, 1 a threshold was exceeded, 2 bad usage, input or output path,\n"
                                "3 no usable GPU or display, 130 interrupted.";

static char *option_spelling(const Option *option) {
    Text text = {0};
    if (option->letter)
        text_append(&text, "-%c, ", option->letter);
    text_append(&text, "--%s%s%s", option->name, option->value ? " " : "",
                option->value ? option->value : "");
    return text.chars;
}

static char *option_meaning(const Option *option) {
    Text text = {0};
    text_append(&text, "%s%s", option->help, option->choices ? ": " : "");
    for (const char *c = option->choices; c && *c; c++)
        text_append_bytes(&text, *c == '|' ? ", " : c, *c == '|' ? 2 : 1);
    return text.chars;
}

static int example_count(const Command *command) {
    int count = 0;
    while (count < COUNT_OF(command->examples) && command->examples[count])
        count++;
    return count;
}

static void print_example(FILE *stream, const Command *command, int index) {
    const char *example = command->examples[index];
    fprintf(stream, "  penumbra %s%s%s\n", command->name, *example ? " " : "", example);
}

void help_print_overview(FILE *stream) {
    fprintf(stream, "penumbra: %s\n\nUsage: penumbra COMMAND [OPTION...]\n\nCommands:\n", tagline);
    for (const Command *command = commands; command->name; command++)
        fprintf(stream, "  %-7s %-16s %s\n", command->name, command->usage, command->summary);
    fprintf(stream, "\n%s\n\nExamples:\n", scene_note);
    for (const Command *command = commands; command->name; command++)
        print_example(stream, command, 0);
    fprintf(stream,
            "\nOptions:\n"
            "  COMMAND --help       a command's options and examples\n"
            "  --version            the version\n"
            "  --completion SHELL   a completion script for bash, zsh or fish\n"
            "  --man-page           the manual page, in roff\n"
            "\nExit status: %s\n",
            exit_note);
}

void help_print_command(const Command *command) {
    printf("penumbra %s: %s\n\nUsage: penumbra %s %s [OPTION...]\n\nOptions:\n", command->name,
           command->summary, command->name, command->usage);
    for (const Option *option = option_table; option->name; option++) {
        if (!(option->commands & command->id))
            continue;
        char *spelling = option_spelling(option), *meaning = option_meaning(option);
        printf("  %-22s %s\n", spelling, meaning);
        free(spelling);
        free(meaning);
    }
    puts("\nExamples:");
    for (int i = 0; i < example_count(command); i++)
        print_example(stdout, command, i);
}

static void print_roff_line(const char *text) {
    fputs("\\&", stdout);
    for (; *text; text++) {
        if (*text == '\'')
            fputs("\\(aq", stdout);
        else
            printf(strchr("-\\", *text) ? "\\%c" : "%c", *text);
    }
    putchar('\n');
}

static void print_man_command(const Command *command) {
    printf(".SS \"%s %s\"\n", command->name, command->usage);
    print_roff_line(command->summary);
    for (const Option *option = option_table; option->name; option++) {
        if (!(option->commands & command->id))
            continue;
        char *spelling = option_spelling(option), *meaning = option_meaning(option);
        puts(".TP\n.B");
        print_roff_line(spelling);
        print_roff_line(meaning);
        free(spelling);
        free(meaning);
    }
    puts(".PP\nExamples:\n.RS\n.EX");
    for (int i = 0; i < example_count(command); i++) {
        printf("penumbra %s ", command->name);
        print_roff_line(command->examples[i]);
    }
    puts(".EE\n.RE");
}

void help_print_man_page(void) {
    printf(".TH PENUMBRA 1 \"\" \"penumbra " PENUMBRA_VERSION "\" \"User Commands\"\n"
           ".SH NAME\npenumbra \\- %s\n"
           ".SH SYNOPSIS\n.B penumbra\n.I COMMAND\n.RI [ OPTION ...]\n.br\n"
           ".B penumbra \\-\\-help | \\-\\-version | \\-\\-man\\-page | \\-\\-completion\n.I SHELL\n"
           ".SH DESCRIPTION\n%s\nProgress and messages go to standard error.\n.SH COMMANDS\n",
           tagline, scene_note);
    for (const Command *command = commands; command->name; command++)
        print_man_command(command);
    printf(".SH EXIT STATUS\n%s\n.SH FILES\n"
           ".TP\n.I share/doc/penumbra/\nThe manual, with the scene format.\n"
           ".TP\n.I share/penumbra/assets/scenes/\nThe bundled scenes, to copy and change.\n",
           exit_note);
}
