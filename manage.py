#!/usr/bin/env python
from hydro_site.cli import main

if __name__ == "__main__":
    main()
