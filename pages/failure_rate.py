from ui.shell import ensure_shell

ensure_shell()
