import http.client
import json
import signal
import socket
import tomllib
from urllib.parse import urlsplit

import psutil
import pytest

import fatigue_fe
from tests.support import CASES, DECK, fillet, joint, served


def post(address, route, body, **headers):
    connection = http.client.HTTPConnection(urlsplit(address).netloc, timeout=60)
    connection.request("POST", f"/api/{route}", body if isinstance(body, bytes) else json.dumps(body), headers)
    response = connection.getresponse()
    return response.status, json.loads(response.read())


@pytest.mark.parametrize("case", [tomllib.loads(DECK.read_text()), fillet(fatigue__required_cycles=1e5)])
def test_the_api_gives_runs_result(address, case):
    status, found = post(address, "run", case)
    ours = fatigue_fe.run(case).model_dump(mode="json")
    assert status == 200
    assert (found["life"], found["passed"], len(found["remedies"])) == (
        pytest.approx(ours["life"]),
        ours["passed"],
        len(ours["remedies"]),
    )


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (joint(t=-1), "joint.left.thickness"),
        (joint(analysis__tolerance=1e-6), "analysis.tolerance"),
        (joint(load=(0, -300), analysis__straightening=True), "buckles"),
        (joint(load=None, load__history=str(CASES / "gauge.csv")), "Upload the table"),
        (joint(load=None, load__blocks="cases/gauge.csv"), "Upload the table"),
        (str(DECK), "JSON object"),
        (b"format = 1", "not JSON"),
    ],
)
def test_bad_input_gets_422_and_our_message(address, body, words):
    status, found = post(address, "run", body)
    assert (status, words in found["error"]) == (422, True)


def test_an_uploaded_table_is_the_one_that_is_counted(address):
    _, table = post(address, "tables?name=gauge.csv", b"stress\n0\n80\n0\n")
    _, found = post(address, "run", joint(load=None, load__history=table["name"]))
    assert found["life"]["stress_range"] == pytest.approx(fatigue_fe.run(joint(load=(80, 0))).life.stress_range)


def test_a_case_with_many_tables_keeps_its_first(address):
    names = [post(address, f"tables?name={n}.csv", b"stress\n0\n80\n0\n")[1]["name"] for n in range(30)]
    assert post(address, "run", joint(load=None, load__condition=[{"history": name} for name in names]))[0] == 200


@pytest.mark.parametrize("headers", [{"Host": "yard.example"}, {"Origin": "http://yard.example"}, {"Origin": "null"}])
def test_a_foreign_host_or_origin_is_refused(address, headers):
    assert post(address, "run", joint(), **headers)[0] == 403


def test_too_large_a_request_is_refused_before_it_is_read(address):
    assert post(address, "tables?name=big.csv", b"", **{"Content-Length": "21000000"})[0] == 413


def test_it_listens_on_loopback_only(address):
    sockets = (one for child in psutil.Process().children() for one in child.net_connections())
    assert {one.laddr.ip for one in sockets if one.laddr.port == urlsplit(address).port} == {"127.0.0.1"}


def test_on_a_network_every_request_needs_the_token():
    with served("--host", "127.0.0.2") as link:
        place, token = urlsplit(link).netloc, urlsplit(link).query

        def get(path, **headers):
            connection = http.client.HTTPConnection(place, timeout=60)
            connection.request("GET", path, headers=headers)
            return connection.getresponse()

        assert place.startswith("127.0.0.2:") and len(token) > len("token=") + 20
        assert [get(path).status for path in ("/", "/page.js", "/api/form", "/?token=x", "/?token=%C3%A4")] == [403] * 5
        cookie = get(f"/?{token}").getheader("Set-Cookie")
        known = {"Cookie": cookie.partition(";")[0]}
        assert ("HttpOnly" in cookie, get("/", **known).status, post(link, "run", joint())[0]) == (True, 200, 403)
        assert post(link, "run", joint(), **known)[0] == 200
        assert post(link, "run", joint(), Origin="http://yard.example", **known)[0] == 403
        assert get("/", Host="yard.example", **known).status == 403


@pytest.mark.parametrize(("host", "words"), [("0.0.0.0", "a link needs one"), ("tablet", "no IP address")])
def test_a_host_must_be_one_address(cli, host, words):
    code, _, err = cli("serve", "--no-browser", "--port", 0, "--host", host)
    assert (code, words in " ".join(err.split())) == (2, True)


def test_a_taken_port_gets_a_clear_message(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        code, _, err = cli("serve", "--no-browser", "--port", taken.getsockname()[1])
    assert (code, "is in use" in err, "--port" in err) == (2, True, True)


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGHUP], ids=lambda ending: ending.name)
def test_ending_a_server_that_has_solved_removes_its_uploads(tmp_path, monkeypatch, ending):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    with served(ending=ending) as address:
        assert post(address, "tables?name=a.csv", b"angle\n1\n")[0] == post(address, "run", joint())[0] == 200
        assert list(tmp_path.rglob("a.csv"))
    assert list(tmp_path.glob("fatigue-fe-*")) == []
