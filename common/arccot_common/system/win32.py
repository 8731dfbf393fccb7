"""The calls of Windows that Python does not offer, under Microsoft's names. A failure raises."""

import sys

assert sys.platform == "win32"

import ctypes
from collections.abc import Callable
from ctypes import c_size_t, c_uint64, c_void_p
from ctypes.wintypes import BOOL, DWORD, HANDLE, LPCWSTR, LPDWORD, LPWSTR
from typing import Any

GENERIC_READ, GENERIC_WRITE = 1 << 31, 1 << 30
FILE_WRITE_DATA = 2  # of a folder, the right to add files
FILE_SHARE_ALL = 7  # others may read, write, rename and delete
OPEN_EXISTING = 3
FILE_FLAG_BACKUP_SEMANTICS = 1 << 25  # which opens folders too
MOVEFILE_REPLACE_EXISTING, MOVEFILE_WRITE_THROUGH = 1, 8
LOCKFILE_FAIL_IMMEDIATELY, LOCKFILE_EXCLUSIVE_LOCK = 1, 2
OWNER_SECURITY_INFORMATION, GROUP_SECURITY_INFORMATION, DACL_SECURITY_INFORMATION = 1, 2, 4
JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE = 0x2000
JobObjectExtendedLimitInformation = 9
ENABLE_PROCESSED_OUTPUT, ENABLE_VIRTUAL_TERMINAL_PROCESSING = 1, 4
PF_AVX2_INSTRUCTIONS_AVAILABLE = 40

ERROR_INVALID_FUNCTION, ERROR_ACCESS_DENIED, ERROR_WRITE_PROTECT = 1, 5, 19
ERROR_LOCK_VIOLATION, ERROR_NOT_SUPPORTED, ERROR_INVALID_PARAMETER = 33, 50, 87

OVERLAPPED = c_uint64 * 4  # all zeros is the start of a file


class JobLimits(ctypes.Structure):
    """JOBOBJECT_EXTENDED_LIMIT_INFORMATION, of which we set only the flags."""

    _fields_ = (("times", c_uint64 * 2), ("LimitFlags", DWORD), ("others", c_size_t * 15))


_KERNEL32 = ctypes.WinDLL("kernel32", use_last_error=True)
_ADVAPI32 = ctypes.WinDLL("advapi32", use_last_error=True)
_FAILURES = (0, None, HANDLE(-1).value)


def _checked(result: Any, *_: object) -> Any:
    if result in _FAILURES:
        raise ctypes.WinError(ctypes.get_last_error())
    return result


def _declared(function: Any, result: type, *arguments: type) -> Callable[..., int]:
    function.restype, function.argtypes, function.errcheck = result, arguments, _checked
    declared: Callable[..., int] = function
    return declared


CloseHandle = _declared(_KERNEL32.CloseHandle, BOOL, HANDLE)
CreateFile = _declared(
    _KERNEL32.CreateFileW, HANDLE, LPCWSTR, DWORD, DWORD, c_void_p, DWORD, DWORD, HANDLE
)
ReOpenFile = _declared(_KERNEL32.ReOpenFile, HANDLE, HANDLE, DWORD, DWORD, DWORD)
FlushFileBuffers = _declared(_KERNEL32.FlushFileBuffers, BOOL, HANDLE)
MoveFileEx = _declared(_KERNEL32.MoveFileExW, BOOL, LPCWSTR, LPCWSTR, DWORD)
LockFileEx = _declared(_KERNEL32.LockFileEx, BOOL, HANDLE, DWORD, DWORD, DWORD, DWORD, c_void_p)
UnlockFile = _declared(_KERNEL32.UnlockFile, BOOL, HANDLE, DWORD, DWORD, DWORD, DWORD)
GetFinalPathNameByHandle = _declared(
    _KERNEL32.GetFinalPathNameByHandleW, DWORD, HANDLE, LPWSTR, DWORD, DWORD
)
GetFileSecurity = _declared(
    _ADVAPI32.GetFileSecurityW, BOOL, LPCWSTR, DWORD, c_void_p, DWORD, LPDWORD
)
SetFileSecurity = _declared(_ADVAPI32.SetFileSecurityW, BOOL, LPCWSTR, DWORD, c_void_p)
CreateJobObject = _declared(_KERNEL32.CreateJobObjectW, HANDLE, c_void_p, LPCWSTR)
SetInformationJobObject = _declared(
    _KERNEL32.SetInformationJobObject, BOOL, HANDLE, ctypes.c_int, c_void_p, DWORD
)
AssignProcessToJobObject = _declared(_KERNEL32.AssignProcessToJobObject, BOOL, HANDLE, HANDLE)
CreateEvent = _declared(_KERNEL32.CreateEventW, HANDLE, c_void_p, BOOL, BOOL, LPCWSTR)
SetEvent = _declared(_KERNEL32.SetEvent, BOOL, HANDLE)
WaitForSingleObject = ctypes.WINFUNCTYPE(DWORD, HANDLE, DWORD)(("WaitForSingleObject", _KERNEL32))
PeekNamedPipe = _declared(
    _KERNEL32.PeekNamedPipe, BOOL, HANDLE, c_void_p, DWORD, LPDWORD, LPDWORD, LPDWORD
)
GetConsoleMode = _declared(_KERNEL32.GetConsoleMode, BOOL, HANDLE, LPDWORD)
SetConsoleMode = _declared(_KERNEL32.SetConsoleMode, BOOL, HANDLE, DWORD)
IsProcessorFeaturePresent = _KERNEL32.IsProcessorFeaturePresent
