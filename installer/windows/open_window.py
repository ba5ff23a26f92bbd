"""What PKBOIN.exe runs, under pythonw. There is no console, so a failure to start is shown in a message box."""

import ctypes
import io
import sys
import traceback

_ERROR_ICON = 0x10


def main() -> int:
    sys.stderr = errors = io.StringIO()
    try:
        from pkboin.cli import main as pkboin

        status = pkboin()
    except Exception:
        traceback.print_exc()
        status = 1
    if status and errors.getvalue() and sys.platform == "win32":
        ctypes.windll.user32.MessageBoxW(None, errors.getvalue()[-2000:], "PKBOIN could not start", _ERROR_ICON)
    return status


if __name__ == "__main__":
    sys.exit(main())
