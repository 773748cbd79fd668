#include "cli/commands.h"

const Command commands[] = {
    {.name = "info",
     .id = FOR_INFO,
     .run = command_info,
     .usage = "[SCENE]",
     .max_operands = 1,
     .summary = "list the devices and bundled scenes, or show one scene resolved",
     .examples = {"", "saturn", "solar-system --set date=2027-08-02T10:07Z --json"}},
    {0},
};
