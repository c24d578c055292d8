from geofire.cli.main import main

main()
