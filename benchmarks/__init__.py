"""No benchmark sees the user's stored work, nor does any process that one starts."""

import os
import tempfile

_home = tempfile.TemporaryDirectory(prefix="hazardlab-", ignore_cleanup_errors=True)
os.environ["HAZARDLAB_HOME"] = _home.name
