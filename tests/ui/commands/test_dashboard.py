"""Whom the server answers, what it prints, and how it ends. All of it on loopback."""

import argparse
import http.client
import os
import re
import signal
import socket
import sys
from contextlib import closing
from types import SimpleNamespace

import psutil
import pytest

from tests.browser.light_client import LightClient
from tests.browser.serving import FROM_CHECKOUT, free_port, server_on
from ui.commands import dashboard
from ui.commands.front_page import STATIC
from ui.commands.hosts import reachable_at
from ui.commands.server import patch_streamlit

# `streamlit run app.py`, given the port that server_on puts last but one.
STREAMLIT_RUN = (
    sys.executable,
    "-c",
    "import sys; from streamlit.web.cli import main;"
    "main(['run', 'app.py', '--server.headless=true', '--server.port', sys.argv[-2]])",
)


def answers(port, host):
    """Whether it opens the connection that carries all of the dashboard."""
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
    upgrade = {"Connection": "Upgrade", "Upgrade": "websocket", "Sec-WebSocket-Version": "13"}
    headers = upgrade | {"Host": f"{host}:{port}", "Sec-WebSocket-Key": "A" * 22 + "=="}
    connection.request("GET", "/_stcore/stream", headers=headers)
    status = connection.getresponse().status
    connection.close()
    return {101: True, 403: False}[status]


def flags(*words):
    dashboard.add_arguments(parser := argparse.ArgumentParser())
    arguments = parser.parse_args(words)
    return dashboard.streamlit_flags(arguments, reachable_at(arguments.address))


@pytest.fixture
def laptop(monkeypatch):
    """With made-up interfaces, and no way to connect to anything or look a name up."""
    interfaces = {
        "lo": "127.0.0.1",
        "docker0": "198.51.100.1",
        "eth0": "203.0.113.9",
        "usb0": "169.254.3.3",
        "wlan0": "192.0.2.7",
    }
    addresses = {
        name: [SimpleNamespace(family=socket.AF_INET, address=address)]
        for name, address in interfaces.items()
    }
    states = {name: SimpleNamespace(isup=name != "eth0") for name in interfaces}
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: addresses)
    monkeypatch.setattr(psutil, "net_if_stats", lambda: states)
    monkeypatch.setattr(socket, "gethostname", lambda: "lab")
    for name in ("socket", "getaddrinfo", "gethostbyname"):
        monkeypatch.setattr(socket, name, lambda *_, **__: pytest.fail("it used the network"))
    return states


def test_students_get_the_address_of_the_real_network(laptop):
    found = flags("--address", "0.0.0.0")
    assert "--browser.serverAddress=192.0.2.7" in found
    allowed = {flag.partition("=")[2] for flag in found if "allowedHosts" in flag}
    assert allowed == {
        "localhost",
        "127.0.0.1",
        "::1",
        "192.0.2.7",
        "198.51.100.1",
        "lab",
        "lab.local",
    }
    assert "Give students" in dashboard.introduction("0.0.0.0", reachable_at("0.0.0.0"))
    for state in laptop.values():
        state.isup = False
    assert "no network" in dashboard.introduction("0.0.0.0", reachable_at("0.0.0.0"))


def test_one_address_allows_only_itself_and_the_default_is_loopback(laptop):
    assert flags()[0] == "--server.address=127.0.0.1"
    assert set(flags("--address", "2001:db8::5")) - set(flags()) == {
        "--server.address=2001:db8::5",
        "--browser.serverAddress=[2001:db8::5]",
        "--server.allowedHosts=2001:db8::5",
    }


@pytest.mark.parametrize("name", ["https://lab.test", "lab.test:8501", "a.test,b.test", ""])
def test_a_name_that_could_never_match_is_refused(name, capsys):
    with pytest.raises(SystemExit):
        flags("--allow-host", name)
    assert "is not a host name" in capsys.readouterr().err


def test_a_foreign_origin_is_refused_without_asking_anyone(request):
    from streamlit.web.server.server_util import is_url_from_allowed_origins

    patch_streamlit()
    request.getfixturevalue("laptop")
    assert not is_url_from_allowed_origins("http://elsewhere.test")


def test_streamlit_run_answers_only_to_this_machines_names():
    with server_on(port := free_port(), STREAMLIT_RUN):
        hosts = ("localhost", "127.0.0.1", "[::1]", "elsewhere.test")
        assert [answers(port, host) for host in hosts] == [True, True, True, False]


@pytest.mark.skipif(os.name != "posix", reason="sends a signal")
def test_the_command_takes_further_names_and_ends_on_ctrl_c_during_an_upload(monkeypatch, capfd):
    monkeypatch.setenv("STREAMLIT_SERVER_ALLOWED_HOSTS", "one.test two.test")
    command = (*FROM_CHECKOUT, "--in-memory", "--allow-host", "*.school.test")
    with server_on(port := free_port(), command) as server:
        hosts = ("localhost", "two.test", "lab.school.test", "elsewhere.test")
        assert [answers(port, host) for host in hosts] == [True, True, True, False]
        with closing(LightClient(port)) as client:
            client.connect("data")
            assert "kept in memory only" in client.text
            with closing(client.begin_upload("/_stcore/upload_file/" + client.session + "/x", 999)):
                assert answers(port, "localhost")  # by which time it has taken the upload up
                server.send_signal(signal.SIGINT)
                assert server.wait(60) == 0
    said = capfd.readouterr().out
    assert "in memory only" in said and f"URL: http://127.0.0.1:{port}" in said


def fetched(port, path):
    with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
        connection.request("GET", path)
        response = connection.getresponse()
        return response.getheader("Cache-Control"), response.read()


def test_every_page_asks_for_plotly_before_the_server_has_a_chart():
    with server_on(port := free_port()):
        caching, page = fetched(port, "/")
        assert caching == "no-cache" and fetched(port, "/forecast")[1] == page
        (script,) = re.findall(r'href="\.(\S+PlotlyChart\S+)">', page.decode())
        assert fetched(port, script)[1] == (STATIC / script[1:]).read_bytes()
