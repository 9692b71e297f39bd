import sys

from lanebook.cli.main import main

sys.exit(main())
