/**
 * The names of <windows.h>, as it has them with UNICODE and STRICT defined. Each is given by its width and never as
 * `long` or `wchar_t`, so that it is the same on any host, and `DWORD` reads as a number.
 */
export const DEFINITIONS = `
@VOID = void;
@CHAR = char; @CCHAR = char;
@WCHAR = char16_t; @TCHAR = char16_t; @OLECHAR = char16_t;
@INT8 = int8;
@BYTE = uint8; @BOOLEAN = uint8; @UCHAR = uint8; @UINT8 = uint8;
@SHORT = int16; @INT16 = int16;
@WORD = uint16; @USHORT = uint16; @UINT16 = uint16; @ATOM = uint16; @LANGID = uint16;
@BOOL = int32; @INT = int32; @INT32 = int32; @LONG = int32; @LONG32 = int32; @HALF_PTR = int32; @HFILE = int32;
@HRESULT = int32; @NTSTATUS = int32; @LSTATUS = int32;
@DWORD = uint32; @DWORD32 = uint32; @UINT = uint32; @UINT32 = uint32; @ULONG = uint32; @ULONG32 = uint32;
@UHALF_PTR = uint32; @COLORREF = uint32; @LCID = uint32; @LCTYPE = uint32; @LGRPID = uint32; @ACCESS_MASK = uint32;
@REGSAM = uint32;
@INT64 = int64; @LONG64 = int64; @LONGLONG = int64; @USN = int64; @INT_PTR = int64; @LONG_PTR = int64;
@LPARAM = int64; @LRESULT = int64;
@DWORD64 = uint64; @DWORDLONG = uint64; @QWORD = uint64; @UINT64 = uint64; @ULONG64 = uint64; @ULONGLONG = uint64;
@UINT_PTR = uint64; @ULONG_PTR = uint64; @DWORD_PTR = uint64; @WPARAM = uint64; @SOCKET = uint64;
@SIZE_T = size_t;
@SSIZE_T = ssize_t;
@FLOAT = float;
@DOUBLE = double;

@LPCSTR = *const char; @PCSTR = *const char;
@LPCWSTR = utf16; @PCWSTR = utf16; @LPCTSTR = utf16; @PCTSTR = utf16; @LPCOLESTR = utf16;
@PSTR = @LPSTR; @PCHAR = @LPSTR; @LPCH = @LPSTR;
@PWSTR = @LPWSTR; @PWCHAR = @LPWSTR; @LPWCH = @LPWSTR; @LPTSTR = @LPWSTR; @PTSTR = @LPWSTR; @LPOLESTR = @LPWSTR;
@LPCCH = *const @CHAR;
@LPCWCH = *const @WCHAR;

@PVOID = *void; @LPVOID = *void; @SC_LOCK = *void; @HGDIOBJ = *void; @PSID = *void; @PSECURITY_DESCRIPTOR = *void;
@FARPROC = *void;
@LPCVOID = *const void;
@HGLOBAL = @HANDLE; @HLOCAL = @HANDLE; @HDWP = @HANDLE;
@HMODULE = @HINSTANCE; @HCURSOR = @HICON;
@HACCEL = *@HACCEL__; @HACCEL__; @HBITMAP = *@HBITMAP__; @HBITMAP__; @HBRUSH = *@HBRUSH__; @HBRUSH__;
@HCOLORSPACE = *@HCOLORSPACE__; @HCOLORSPACE__; @HCONV = *@HCONV__; @HCONV__;
@HCONVLIST = *@HCONVLIST__; @HCONVLIST__; @HDC = *@HDC__; @HDC__; @HDDEDATA = *@HDDEDATA__; @HDDEDATA__;
@HDESK = *@HDESK__; @HDESK__; @HDROP = *@HDROP__; @HDROP__; @HENHMETAFILE = *@HENHMETAFILE__; @HENHMETAFILE__;
@HFONT = *@HFONT__; @HFONT__; @HHOOK = *@HHOOK__; @HHOOK__; @HICON = *@HICON__; @HICON__;
@HINSTANCE = *@HINSTANCE__; @HINSTANCE__; @HKEY = *@HKEY__; @HKEY__; @HKL = *@HKL__; @HKL__;
@HMENU = *@HMENU__; @HMENU__; @HMETAFILE = *@HMETAFILE__; @HMETAFILE__; @HMONITOR = *@HMONITOR__; @HMONITOR__;
@HPALETTE = *@HPALETTE__; @HPALETTE__; @HPEN = *@HPEN__; @HPEN__; @HRGN = *@HRGN__; @HRGN__;
@HRSRC = *@HRSRC__; @HRSRC__; @HSZ = *@HSZ__; @HSZ__; @HWINSTA = *@HWINSTA__; @HWINSTA__; @HWND = *@HWND__; @HWND__;
@SC_HANDLE = *@SC_HANDLE__; @SC_HANDLE__;
@SERVICE_STATUS_HANDLE = *@SERVICE_STATUS_HANDLE__; @SERVICE_STATUS_HANDLE__;

@PBOOL = *@BOOL; @LPBOOL = *@BOOL; @PBOOLEAN = *@BOOLEAN; @PBYTE = *@BYTE; @LPBYTE = *@BYTE; @PUCHAR = *@UCHAR;
@PSHORT = *@SHORT; @PUSHORT = *@USHORT; @PWORD = *@WORD; @LPWORD = *@WORD; @PINT = *@INT; @LPINT = *@INT;
@PUINT = *@UINT; @LPUINT = *@UINT; @PLONG = *@LONG; @LPLONG = *@LONG; @PULONG = *@ULONG; @PDWORD = *@DWORD;
@LPDWORD = *@DWORD; @PLONGLONG = *@LONGLONG; @PULONGLONG = *@ULONGLONG; @PDWORD64 = *@DWORD64;
@PULONG64 = *@ULONG64; @PLONG_PTR = *@LONG_PTR; @PULONG_PTR = *@ULONG_PTR; @PDWORD_PTR = *@DWORD_PTR;
@PSIZE_T = *@SIZE_T; @PFLOAT = *@FLOAT; @PHANDLE = *@HANDLE; @LPHANDLE = *@HANDLE; @PHKEY = *@HKEY;

@GUID = { Data1: @ULONG, Data2: @USHORT, Data3: @USHORT, Data4: [8:@BYTE] };
@LPGUID = *@GUID; @LPCGUID = *const @GUID; @REFGUID = *const @GUID; @REFIID = *const @GUID;
@REFCLSID = *const @GUID;
@IID = @GUID; @CLSID = @GUID; @LPIID = *@GUID; @LPCLSID = *@GUID;
@LARGE_INTEGER = < ...{ LowPart: @DWORD, HighPart: @LONG }, QuadPart: @LONGLONG >;
@PLARGE_INTEGER = *@LARGE_INTEGER;
@ULARGE_INTEGER = < ...{ LowPart: @DWORD, HighPart: @DWORD }, QuadPart: @ULONGLONG >;
@PULARGE_INTEGER = *@ULARGE_INTEGER;
@LUID = { LowPart: @DWORD, HighPart: @LONG };
@PLUID = *@LUID;
@FILETIME = { dwLowDateTime: @DWORD, dwHighDateTime: @DWORD };
@PFILETIME = *@FILETIME; @LPFILETIME = *@FILETIME;
@SYSTEMTIME = { wYear: @WORD, wMonth: @WORD, wDayOfWeek: @WORD, wDay: @WORD, wHour: @WORD, wMinute: @WORD,
  wSecond: @WORD, wMilliseconds: @WORD };
@PSYSTEMTIME = *@SYSTEMTIME; @LPSYSTEMTIME = *@SYSTEMTIME;
@POINT = { x: @LONG, y: @LONG };
@PPOINT = *@POINT; @LPPOINT = *@POINT;
@SIZE = { cx: @LONG, cy: @LONG };
@PSIZE = *@SIZE; @LPSIZE = *@SIZE;
@RECT = { left: @LONG, top: @LONG, right: @LONG, bottom: @LONG };
@PRECT = *@RECT; @LPRECT = *@RECT; @LPCRECT = *const @RECT;
@COORD = { X: @SHORT, Y: @SHORT };
@PCOORD = *@COORD;
@MSG = { hwnd: @HWND, message: @UINT, wParam: @WPARAM, lParam: @LPARAM, time: @DWORD, pt: @POINT };
@PMSG = *@MSG; @LPMSG = *@MSG;
@SYSTEM_INFO = { ...< dwOemId: @DWORD, ...{ wProcessorArchitecture: @WORD, wReserved: @WORD } >, dwPageSize: @DWORD,
  lpMinimumApplicationAddress: @LPVOID, lpMaximumApplicationAddress: @LPVOID, dwActiveProcessorMask: @DWORD_PTR,
  dwNumberOfProcessors: @DWORD, dwProcessorType: @DWORD, dwAllocationGranularity: @DWORD, wProcessorLevel: @WORD,
  wProcessorRevision: @WORD };
@LPSYSTEM_INFO = *@SYSTEM_INFO;
@SECURITY_ATTRIBUTES = { nLength: @DWORD, lpSecurityDescriptor: @LPVOID, bInheritHandle: @BOOL };
@PSECURITY_ATTRIBUTES = *@SECURITY_ATTRIBUTES; @LPSECURITY_ATTRIBUTES = *@SECURITY_ATTRIBUTES;
@OVERLAPPED = { Internal: @ULONG_PTR, InternalHigh: @ULONG_PTR, ...< ...{ Offset: @DWORD, OffsetHigh: @DWORD },
  Pointer: @PVOID >, hEvent: @HANDLE };
@LPOVERLAPPED = *@OVERLAPPED;
@STARTUPINFOW = { cb: @DWORD, lpReserved: @LPWSTR, lpDesktop: @LPWSTR, lpTitle: @LPWSTR, dwX: @DWORD, dwY: @DWORD,
  dwXSize: @DWORD, dwYSize: @DWORD, dwXCountChars: @DWORD, dwYCountChars: @DWORD, dwFillAttribute: @DWORD,
  dwFlags: @DWORD, wShowWindow: @WORD, cbReserved2: @WORD, lpReserved2: @LPBYTE, hStdInput: @HANDLE,
  hStdOutput: @HANDLE, hStdError: @HANDLE };
@LPSTARTUPINFOW = *@STARTUPINFOW;
@PROCESS_INFORMATION = { hProcess: @HANDLE, hThread: @HANDLE, dwProcessId: @DWORD, dwThreadId: @DWORD };
@LPPROCESS_INFORMATION = *@PROCESS_INFORMATION;
@WIN32_FIND_DATAW = { dwFileAttributes: @DWORD, ftCreationTime: @FILETIME, ftLastAccessTime: @FILETIME,
  ftLastWriteTime: @FILETIME, nFileSizeHigh: @DWORD, nFileSizeLow: @DWORD, dwReserved0: @DWORD, dwReserved1: @DWORD,
  cFileName: [260:@WCHAR], cAlternateFileName: [14:@WCHAR] };
@LPWIN32_FIND_DATAW = *@WIN32_FIND_DATAW;

@WNDPROC = (@HWND, @UINT, @WPARAM, @LPARAM) -> @LRESULT;
@WNDENUMPROC = (@HWND, @LPARAM) -> @BOOL;
@HOOKPROC = (int, @WPARAM, @LPARAM) -> @LRESULT;
@TIMERPROC = (@HWND, @UINT, @UINT_PTR, @DWORD) -> void;
@LPTHREAD_START_ROUTINE = (@LPVOID) -> @DWORD;
`;
