/* Loads an FMU's Windows library, with the standard's own header, and prints its first output after one step: importer DLL GUID PLACE */
#include <stdio.h>
#include <stdlib.h>
#include <windows.h>

#include "fmi2Functions.h"

#define FIND(function) ((function##TYPE *)(void (*)(void))GetProcAddress(library, #function))

int main(int count, char **arguments)
{
    HMODULE library = count == 4 ? LoadLibraryA(arguments[1]) : NULL;
    fmi2CallbackFunctions callbacks = {NULL, calloc, free, NULL, NULL};
    fmi2Component unit = library ? FIND(fmi2Instantiate)("test", fmi2CoSimulation, arguments[2], "", &callbacks, 0, 0) : NULL;
    fmi2ValueReference place = unit ? (fmi2ValueReference)atoi(arguments[3]) : 0;
    fmi2Real value;
    if (!unit || FIND(fmi2DoStep)(unit, 0, 1, fmi2True) != fmi2OK || FIND(fmi2GetReal)(unit, &place, 1, &value) != fmi2OK) {
        return 1;
    }

    FIND(fmi2FreeInstance)(unit);
    printf("%.17g\n", value);
    return 0;
}
