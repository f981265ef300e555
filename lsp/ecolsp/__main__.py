from ecolsp.cli.main import main

raise SystemExit(main())
