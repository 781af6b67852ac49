/* output.h for Windows. Text is UTF-8 inside the program, and UTF-16 towards the system. */
#define WIN32_LEAN_AND_MEAN
#include <windows.h>

#include <errno.h>
#include <fcntl.h>
#include <io.h>
#include <shellapi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#include "output.h"

enum { LONGEST_PATH = 32768, TEMPORARY_NAME_LENGTH = 32, STANDARD_OUTPUT = 1 };

void _gfortran_set_args(int count, char **arguments);

/* A file is written as a temporary file, which takes the target's place once it is whole. */
static int descriptor = STANDARD_OUTPUT;
static wchar_t target[LONGEST_PATH], temporary[LONGEST_PATH + TEMPORARY_NAME_LENGTH];
static bool has_temporary, elsewhere, has_other_names;
static UINT console_code_page;
/* Ctrl-C arrives on a thread of its own, and must wait while the target is being changed. */
static SRWLOCK changing = SRWLOCK_INIT;

static int last_error(void) {
    switch (GetLastError()) {
    case ERROR_FILE_NOT_FOUND: case ERROR_PATH_NOT_FOUND: case ERROR_BAD_NETPATH: return ENOENT;
    case ERROR_ACCESS_DENIED: case ERROR_SHARING_VIOLATION: case ERROR_WRITE_PROTECT: return EACCES;
    case ERROR_DISK_FULL: case ERROR_HANDLE_DISK_FULL: return ENOSPC;
    case ERROR_BROKEN_PIPE: case ERROR_NO_DATA: case ERROR_PIPE_NOT_CONNECTED: return EPIPE;
    case ERROR_FILE_EXISTS: case ERROR_ALREADY_EXISTS: return EEXIST;
    case ERROR_FILENAME_EXCED_RANGE: return ENAMETOOLONG;
    case ERROR_INVALID_NAME: return EINVAL;
    default: return EIO;
    }
}

static HANDLE handle_of(int file) { return (HANDLE)_get_osfhandle(file); }

/* Sharing lets a temporary file be deleted while it is open. */
static int open_file(const wchar_t *path, DWORD access, DWORD creation, int *file) {
    const DWORD sharing = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;
    HANDLE handle = CreateFileW(path, access, sharing, NULL, creation, 0, NULL);
    if (handle == INVALID_HANDLE_VALUE) return last_error();
    return (*file = _open_osfhandle((intptr_t)handle, _O_BINARY)) < 0 ? errno : 0;
}

static void clean_up(void) {
    AcquireSRWLockExclusive(&changing);
    if (has_temporary) DeleteFileW(temporary);
    if (console_code_page) SetConsoleOutputCP(console_code_page);
    ReleaseSRWLockExclusive(&changing);
}

static BOOL WINAPI clean_up_and_die(DWORD event) {
    (void)event;
    clean_up();
    return FALSE;
}

void prolquad_prepare(void) {
    console_code_page = GetConsoleOutputCP();
    SetConsoleOutputCP(CP_UTF8);
    SetConsoleCtrlHandler(clean_up_and_die, TRUE);
    atexit(clean_up);

    /* The arguments that C was given have lost every letter outside the local code page. */
    int count;
    wchar_t **wide = CommandLineToArgvW(GetCommandLineW(), &count);
    char **arguments = wide ? calloc(count + 1, sizeof *arguments) : NULL;
    if (!arguments) return;
    for (int i = 0; i < count; i++) {
        int size = WideCharToMultiByte(CP_UTF8, 0, wide[i], -1, NULL, 0, NULL, NULL);
        if (!(arguments[i] = malloc(size))) return;
        WideCharToMultiByte(CP_UTF8, 0, wide[i], -1, arguments[i], size, NULL, NULL);
    }
    _gfortran_set_args(count, arguments);
}

/* The prefix lifts the limit of 260 characters from a path on a drive. */
static int find_target(const char *path) {
    static wchar_t given[LONGEST_PATH], full[LONGEST_PATH - 4];
    if (!MultiByteToWideChar(CP_UTF8, 0, path, -1, given, LONGEST_PATH)) return ENAMETOOLONG;
    DWORD length = GetFullPathNameW(given, LONGEST_PATH - 4, full, NULL);
    if (!length || length >= LONGEST_PATH - 4) return length ? ENAMETOOLONG : last_error();
    wcscat(wcscpy(target, full[1] == L':' ? L"\\\\?\\" : L""), full);
    return 0;
}

static bool is_folder(const wchar_t *path) {
    DWORD attributes = GetFileAttributesW(path);
    return attributes != INVALID_FILE_ATTRIBUTES && attributes & FILE_ATTRIBUTE_DIRECTORY;
}

/* Makes a new file in the folder that `temporary` names, up to its last backslash. */
static int start_temporary(void) {
    wchar_t *name = wcsrchr(temporary, L'\\');
    int error = name ? EEXIST : ENOENT;
    AcquireSRWLockExclusive(&changing);
    for (unsigned long number = GetCurrentProcessId(); error == EEXIST; number++) {
        swprintf(name, TEMPORARY_NAME_LENGTH, L"\\.prolquad-%lx", number);
        error = open_file(temporary, GENERIC_WRITE, CREATE_NEW, &descriptor);
    }
    has_temporary = !error;
    ReleaseSRWLockExclusive(&changing);
    return error;
}

int prolquad_open(const char *path) {
    if (!strcmp(path, "-")) return 0;
    int error = find_target(path);
    if (error) return error;
    error = open_file(target, GENERIC_WRITE, OPEN_EXISTING, &descriptor);
    if (error && error != ENOENT) return is_folder(target) ? EISDIR : error;

    bool exists = !error;
    if (exists) {
        HANDLE old = handle_of(descriptor);
        if (GetFileType(old) != FILE_TYPE_DISK) return 0;
        BY_HANDLE_FILE_INFORMATION facts;
        has_other_names = GetFileInformationByHandle(old, &facts) && facts.nNumberOfLinks > 1;
        /* This follows links. */
        DWORD length = GetFinalPathNameByHandleW(old, temporary, LONGEST_PATH, 0);
        if (length && length < LONGEST_PATH) wcscpy(target, temporary);
        _close(descriptor);
    }
    wcscpy(temporary, target);
    error = start_temporary();
    elsewhere = exists && error == EACCES && GetTempPathW(LONGEST_PATH, temporary);
    return elsewhere ? start_temporary() : error;
}

int prolquad_check_space(double bytes) {
    static wchar_t folder[LONGEST_PATH + TEMPORARY_NAME_LENGTH];
    ULARGE_INTEGER available;
    if (!has_temporary) return 0;
    wcsrchr(wcscpy(folder, temporary), L'\\')[1] = L'\0';
    if (!GetDiskFreeSpaceExW(folder, &available, NULL, NULL)) return 0;
    return bytes > (double)available.QuadPart ? ENOSPC : 0;
}

/* Past the C library, which would turn each newline on standard output into two bytes. */
int prolquad_write(const char *bytes, size_t count) {
    for (DWORD written; count > 0; bytes += written, count -= written)
        if (!WriteFile(handle_of(descriptor), bytes, (DWORD)count, &written, NULL))
            return last_error();
    return 0;
}

/* ReplaceFile keeps the old file's access list, which MoveFile does not. */
static bool rename_temporary(void) {
    return MoveFileExW(temporary, target, MOVEFILE_WRITE_THROUGH) ||
           ReplaceFileW(target, temporary, NULL, 0, NULL, NULL);
}

static int put_temporary_in_place(void) {
    if (!elsewhere && !has_other_names && rename_temporary()) {
        has_temporary = false;
        return 0;
    }
    elsewhere = false;
    int file, finished, error = open_file(temporary, GENERIC_READ, OPEN_EXISTING, &finished);
    if (error) return error;
    if (!(error = open_file(target, GENERIC_WRITE, OPEN_ALWAYS, &file))) {
        error = prolquad_overwrite(file, finished);
        if (_close(file) && !error) error = errno;
    }
    _close(finished);
    return error;
}

int prolquad_close(void) {
    if (has_temporary && !FlushFileBuffers(handle_of(descriptor))) return last_error();
    if (_close(descriptor)) return errno;
    AcquireSRWLockExclusive(&changing);
    int error = has_temporary ? put_temporary_in_place() : 0;
    ReleaseSRWLockExclusive(&changing);
    return error;
}

bool prolquad_reader_left(int error) { return error == EPIPE && descriptor == STANDARD_OUTPUT; }

bool prolquad_temporary_is_elsewhere(void) { return elsewhere; }
