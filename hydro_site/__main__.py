from hydro_site.cli import main

main()
