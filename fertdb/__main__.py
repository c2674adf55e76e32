from fertdb.cli import main

main()
