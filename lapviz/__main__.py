import sys

from lapviz.cli import main

sys.exit(main())
