"""`user_path.py add|remove FOLDER current|all`: edit the PATH. NSIS would cut a long one short at 1,024 characters."""

import sys


def edited(path: str, folder: str, add: bool) -> str:
    """Every other entry stays exactly as it is."""
    entries = path.split(";") if path else []
    others = [entry for entry in entries if entry.rstrip("\\").lower() != folder.rstrip("\\").lower()]
    return ";".join([*others, folder] if add else others)


if __name__ == "__main__" and sys.platform == "win32":
    import winreg

    places = {
        "current": (winreg.HKEY_CURRENT_USER, "Environment"),
        "all": (winreg.HKEY_LOCAL_MACHINE, r"SYSTEM\CurrentControlSet\Control\Session Manager\Environment"),
    }
    with winreg.CreateKey(*places[sys.argv[3]]) as key:
        try:
            old, kind = winreg.QueryValueEx(key, "Path")
        except FileNotFoundError:
            old, kind = "", winreg.REG_EXPAND_SZ
        if (new := edited(old, sys.argv[2], sys.argv[1] == "add")) != old:
            winreg.SetValueEx(key, "Path", 0, kind, new)
