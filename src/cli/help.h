// What the program says about itself, made from the tables of commands and options.
#pragma once

#include "cli/commands.h"

#include <stdio.h>

void help_print_overview(FILE *stream);
void help_print_command(const Command *command);

// In roff.
void help_print_man_page(void);

// A script for bash, zsh or fish.
bool help_print_completion(const char *shell, Error *error);
