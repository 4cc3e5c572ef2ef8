from forexweb.cli import main

main()
