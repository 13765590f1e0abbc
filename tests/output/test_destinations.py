"""Output loses nothing, wherever it goes."""

import os
import signal
import stat
import subprocess
import sys
import time
from pathlib import Path

import pytest

from zinsfuss.output import drafts

pytestmark = pytest.mark.skipif(os.name != "posix", reason="devices and signals are POSIX's")
ZINSFUSS = f'"{sys.executable}" -c "from zinsfuss.cli.process import main; main()"'
ONE = f"{ZINSFUSS} annuity --table hm --age 20 --rate 4% --digits 3"
ANSWER = "age,rate,value\n20,0.04,18.644\n"
ENVIRONMENT = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])}


@pytest.fixture
def shell(tmp_path):
    return lambda line: subprocess.run(
        ["bash", "-c", line], cwd=tmp_path, env=ENVIRONMENT, capture_output=True, encoding="utf-8"
    )


def test_a_log_a_pipe_and_a_device_are_written_through(shell):
    assert (
        shell(f"echo a > log; {ONE} --output /dev/stdout >> log; cat log").stdout == "a\n" + ANSWER
    )
    piped = shell(f"mkfifo pipe; cat pipe & {ONE} --output pipe; wait; test -p pipe")
    assert (piped.stdout, piped.returncode) == (ANSWER, 0)


@pytest.mark.parametrize("line", [f"{ONE} >&-", f"{ONE} --input - <&-"])
def test_a_closed_stream_is_named(shell, line):
    done = shell(line)
    assert done.returncode == 1 and done.stderr.endswith("is closed\n")


def test_markdown_is_utf8_and_holds_no_mathematics(shell):
    rows = "printf 'age,name\\n20,Müller $1 $2\\n'"
    done = shell(f"{rows} | PYTHONIOENCODING=ascii {ONE} --input - --format markdown")
    assert r"| Müller \$1 \$2 |" in done.stdout


@pytest.mark.parametrize("ending", ["SIGTERM", "SIGHUP"])
def test_a_draft_is_private_and_goes_with_the_program(tmp_path, ending):
    target = tmp_path / "valued.csv"
    target.write_text("as it was")
    target.chmod(0o600)
    line = f"exec {ONE} --input - --output valued.csv"
    with subprocess.Popen(
        ["bash", "-c", line],
        cwd=tmp_path,
        env=ENVIRONMENT,
        stdin=subprocess.PIPE,
        # Under nohup the program would inherit an ignored SIGHUP, and rightly go on.
        preexec_fn=lambda: signal.signal(getattr(signal, ending), signal.SIG_DFL),
    ) as process:
        process.stdin.write(b"age\n" + b"20\n" * 400_000)
        process.stdin.flush()
        for _ in range(600):
            if found := list(tmp_path.glob(".*.part")):
                break
            time.sleep(0.05)
        assert stat.S_IMODE(found[0].stat().st_mode) == 0o600
        process.send_signal(getattr(signal, ending))
        assert process.wait(30) == -getattr(signal, ending)
    assert list(tmp_path.iterdir()) == [target] and target.read_text() == "as it was"


@pytest.mark.skipif(not Path("/proc/self/fd").is_dir(), reason="it lists the open files")
def test_the_input_is_closed_before_it_is_replaced(run, save, monkeypatch):
    path, were_open, keep_rights = save("age\n20\n", "list.csv"), [], drafts._keep_rights

    def just_before(*files):
        were_open.append(
            path.resolve() in [own.resolve() for own in Path("/proc/self/fd").iterdir()]
        )
        keep_rights(*files)

    monkeypatch.setattr(drafts, "_keep_rights", just_before)
    run("annuity --table hm --rate 4% --digits 3 --input list.csv --output list.csv")
    assert were_open == [False] and path.read_text() == "age,value\n20,18.644\n"
