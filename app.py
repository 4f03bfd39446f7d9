from ui.shell import main

main()
