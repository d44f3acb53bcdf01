#include "system.h"

#ifdef _WIN32
#define WIN32_LEAN_AND_MEAN
#include <errno.h>
#include <io.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>
#include <windows.h>

enum { COMMAND_CHARS = 2 * PATH_BYTES };

/* Append UTF-8 to a wide string that has room for `size` characters. */
static bool append(wchar_t *wide, size_t size, const char *text) {
    size_t used = wcslen(wide);
    return MultiByteToWideChar(CP_UTF8, 0, text, -1, wide + used, (int)(size - used)) > 0;
}

FILE *system_private_file(void) {
    wchar_t folder[MAX_PATH + 1], path[MAX_PATH + 1];
    if (!GetTempPathW(MAX_PATH + 1, folder) || !GetTempFileNameW(folder, L"chs", 0, path)) {
        errno = EACCES;
        return NULL;
    }
    FILE *file = _wfopen(path, L"w+bDN"); /* Deleted on closing, and not inherited. */
    if (!file) DeleteFileW(path);
    return file;
}

FILE *system_open_beside_library(const char *name) {
    static const wchar_t anchor = 0;
    const DWORD by_address =
        GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT;
    HMODULE library;
    wchar_t path[PATH_BYTES];
    if (!GetModuleHandleExW(by_address, &anchor, &library) ||
        !GetModuleFileNameW(library, path, PATH_BYTES))
        return NULL;
    wchar_t *slash = wcsrchr(path, L'\\');
    if (!slash) return NULL;
    slash[1] = 0;
    return append(path, PATH_BYTES, name) ? _wfopen(path, L"rb") : NULL;
}

/* Left to itself, Windows would look in the working folder before PATH. */
static bool locate(const char *name, wchar_t program[PATH_BYTES]) {
    wchar_t wide[PATH_BYTES] = {0};
    const wchar_t *folders = _wgetenv(L"PATH");
    if (!append(wide, PATH_BYTES, name)) return false;
    DWORD length = SearchPathW(folders ? folders : L";", wide, L".exe", PATH_BYTES, program, NULL);
    return length > 0 && length < PATH_BYTES;
}

static bool join(const char *const argv[], wchar_t command[COMMAND_CHARS]) {
    bool ok = append(command, COMMAND_CHARS, "\"") && append(command, COMMAND_CHARS, argv[0]) &&
              append(command, COMMAND_CHARS, "\"");
    for (int i = 1; ok && argv[i]; i++)
        ok = append(command, COMMAND_CHARS, " ") && append(command, COMMAND_CHARS, argv[i]);
    return ok;
}

/* The child inherits these three handles and none of the host's. */
static bool spawn(const wchar_t *program, wchar_t *command, HANDLE handles[3],
                  PROCESS_INFORMATION *child) {
    SIZE_T size = 0;
    InitializeProcThreadAttributeList(NULL, 1, 0, &size);
    STARTUPINFOEXW start = {
        .StartupInfo = {.cb = sizeof start, .dwFlags = STARTF_USESTDHANDLES,
                        .hStdInput = handles[0], .hStdOutput = handles[1], .hStdError = handles[2]},
        .lpAttributeList = malloc(size)};
    bool ok = start.lpAttributeList &&
              InitializeProcThreadAttributeList(start.lpAttributeList, 1, 0, &size);
    if (ok) {
        ok = UpdateProcThreadAttribute(start.lpAttributeList, 0, PROC_THREAD_ATTRIBUTE_HANDLE_LIST,
                                       handles, 3 * sizeof *handles, NULL, NULL) &&
             CreateProcessW(program, command, NULL, NULL, TRUE,
                            EXTENDED_STARTUPINFO_PRESENT | CREATE_NO_WINDOW, NULL, NULL,
                            &start.StartupInfo, child);
        DeleteProcThreadAttributeList(start.lpAttributeList);
    }
    free(start.lpAttributeList);
    return ok;
}

bool system_run(const char *const argv[], FILE *const streams[3], char *outcome, size_t size) {
    wchar_t program[PATH_BYTES], command[COMMAND_CHARS] = {0};
    HANDLE handles[3];
    for (int i = 0; i < 3; i++) {
        handles[i] = (HANDLE)_get_osfhandle(_fileno(streams[i]));
        SetHandleInformation(handles[i], HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT);
    }
    PROCESS_INFORMATION child;
    if (!locate(argv[0], program) || !join(argv, command) ||
        !spawn(program, command, handles, &child)) {
        snprintf(outcome, size, "Windows error %lu", GetLastError());
        return false;
    }
    DWORD status = 0;
    WaitForSingleObject(child.hProcess, INFINITE);
    GetExitCodeProcess(child.hProcess, &status);
    CloseHandle(child.hThread);
    CloseHandle(child.hProcess);
    snprintf(outcome, size, "exit status %lu", status);
    return true;
}
#endif
