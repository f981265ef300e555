from tests.support.command import in_project

__all__ = ["in_project"]
