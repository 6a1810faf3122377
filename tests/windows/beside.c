/* Runs a command beside something that only Windows has, and ends with its status.
     beside reader FILE COMMAND   FILE is open as SoftSensor's own readers open it
     beside excel FILE COMMAND    FILE is open for writing, and others may only read it
     beside owner FILE COMMAND    FILE is open, and others may do nothing
     beside console FILE COMMAND  in a console of code page 437, whose text goes to FILE. A file named ctrl-c presses those keys. */
#undef NDEBUG
#include <assert.h>
#include <stdio.h>
#include <windows.h>

static DWORD run(wchar_t *command, DWORD flags, HANDLE console) {
    STARTUPINFOW start = {.cb = sizeof start, .dwFlags = console ? STARTF_USESTDHANDLES : 0, .hStdOutput = console, .hStdError = console};
    PROCESS_INFORMATION process;
    DWORD status;
    assert(CreateProcessW(NULL, command, NULL, NULL, TRUE, flags, NULL, NULL, &start, &process));
    SetConsoleCtrlHandler(NULL, console != NULL);
    while (WaitForSingleObject(process.hProcess, 100) == WAIT_TIMEOUT) {
        if (console && DeleteFileW(L"ctrl-c")) GenerateConsoleCtrlEvent(CTRL_C_EVENT, 0);
    }
    GetExitCodeProcess(process.hProcess, &status);
    return status;
}

static DWORD run_in_this_console(const wchar_t *file, wchar_t *command) {
    static wchar_t screen[8000];
    static char text[4 * 8000];
    SECURITY_ATTRIBUTES inherited = {.nLength = sizeof inherited, .bInheritHandle = TRUE};
    HANDLE console = CreateFileW(L"CONOUT$", GENERIC_READ | GENERIC_WRITE, FILE_SHARE_WRITE, &inherited, OPEN_EXISTING, 0, NULL);
    assert(console != INVALID_HANDLE_VALUE && SetConsoleOutputCP(437));
    SetConsoleCtrlHandler(NULL, FALSE);
    DWORD status = run(command, 0, console), count;
    assert(ReadConsoleOutputCharacterW(console, screen, ARRAYSIZE(screen), (COORD){0, 0}, &count));
    FILE *out = _wfopen(file, L"wb");
    fwrite(text, 1, WideCharToMultiByte(CP_UTF8, 0, screen, count, text, sizeof text, NULL, NULL), out);
    fprintf(out, "\ncode page %u\n", GetConsoleOutputCP());
    fclose(out);
    return status;
}

int wmain(int argc, wchar_t **argv) {
    assert(argc == 4);
    if (wcscmp(argv[1], L"console") == 0) {
        if (GetEnvironmentVariableW(L"HAS_OWN_CONSOLE", NULL, 0)) return run_in_this_console(argv[2], argv[3]);
        SetEnvironmentVariableW(L"HAS_OWN_CONSOLE", L"1");
        return run(GetCommandLineW(), CREATE_NO_WINDOW, NULL);
    }

    int is_reader = wcscmp(argv[1], L"reader") == 0, is_excel = wcscmp(argv[1], L"excel") == 0;
    DWORD share = is_reader ? FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE : is_excel ? FILE_SHARE_READ : 0;
    DWORD access = is_reader ? GENERIC_READ : GENERIC_READ | GENERIC_WRITE;
    assert(CreateFileW(argv[2], access, share, NULL, OPEN_EXISTING, 0, NULL) != INVALID_HANDLE_VALUE);
    return run(argv[3], 0, NULL);
}
