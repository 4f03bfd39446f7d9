if __name__ == "__main__":  # a study's worker processes load this file too
    from ui.shell import main

    main()
