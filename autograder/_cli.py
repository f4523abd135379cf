import sys
from pathlib import Path


def main():
    from autograder._authoring.build import build
    from autograder._lessons import find_lesson
    from autograder._running.sandbox import Sandbox
    from autograder._running.limits import Limits
    from autograder._errors import Problem

    s = Sandbox(Limits(timeout=120))
    try:
        for a in sys.argv[2:]:
            if a[0] != "-":
                build(find_lesson(a), s, "--redraw" in sys.argv)
                print("built", a)
    except Problem as e:
        sys.exit(str(e))
    finally:
        s.close()
