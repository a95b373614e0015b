import socket

import httpx
import pytest
from fastapi import HTTPException

from host.web.guard import MAX_BODY_BYTES, MAX_UPLOAD_BYTES
from host.web.login import IDLE_S, Login
from tests.helpers.payloads import arrive, result
from tests.helpers.sites import PASSWORD, served


def test_without_a_login_it_answers_only_to_local_names(site):
    for host in ("localhost:1", "127.0.0.1", "[::1]:8471"):
        assert site.api.get("devices", headers={"Host": host}).status_code == 200
    for host in ("plant.example", "localhost.example:80", "127.0.0.1.example", "a@localhost"):
        for address in ("devices", site.url):
            assert site.api.get(address, headers={"Host": host}).status_code == 403


def test_another_site_can_change_nothing(site):
    arrive(site.store, [result(1)])
    where, reading = f"{site.url}api/results/1/checks", {"probe_c": 74}
    assert httpx.post(where, json=reading, trust_env=False).status_code == 403
    for origin in ("cross-site", "same-site"):
        assert (
            site.api.post(where, json=reading, headers={"Sec-Fetch-Site": origin}).status_code
            == 403
        )
    asking = {"Origin": "http://plant.example", "Access-Control-Request-Method": "POST"}
    assert "access-control-allow-origin" not in site.api.options(where, headers=asking).headers
    assert site.store.verifications() == []
    assert site.api.post(where, json=reading).status_code == 200


def test_a_large_body_is_refused_before_it_is_sent(site):
    for path, limit in (("fits", MAX_UPLOAD_BYTES), ("sets", MAX_BODY_BYTES)):
        head = f"POST /api/devices/a/{path} HTTP/1.1\r\nHost: localhost\r\nX-Corecast: 1\r\n"
        with socket.create_connection(("127.0.0.1", httpx.URL(site.url).port), 10) as channel:
            channel.sendall(f"{head}Content-Length: {limit + 1}\r\n\r\n".encode())
            assert channel.recv(100).startswith(b"HTTP/1.1 413")
    assert site.api.post("devices/a/sets", content=iter([b"{}"])).status_code == 411


def test_a_login_guards_every_call(tmp_path):
    with served(tmp_path, PASSWORD) as site:
        paths = site.api.get("openapi.json").json()["paths"]
        calls = [
            (method, path) for path in paths for method in paths[path] if "session" not in path
        ]
        assert len(calls) > 10
        for method, path in calls:
            address = path.removeprefix("/api").format(device="a", number=1)
            assert site.api.request(method, address).status_code == 401, path
        assert site.api.get("devices", headers={"Authorization": f"Bearer {PASSWORD}"}).is_success
        assert site.api.get("devices", headers={"Authorization": "Bearer no"}).status_code == 401

        cookie = site.api.post("session", json={"password": PASSWORD}).headers["set-cookie"]
        assert "HttpOnly" in cookie
        assert "SameSite=strict" in cookie
        assert site.api.get("devices").is_success
        site.api.delete("session")
        assert site.api.get("devices", headers={"Cookie": cookie.split(";")[0]}).status_code == 401


def test_guessing_is_slowed_and_idle_sessions_end():
    now_s = [0.0]
    login = Login(PASSWORD, lambda: now_s[0])
    for _ in range(5):
        with pytest.raises(HTTPException, match="401"):
            login.check("guess", "a")
    with pytest.raises(HTTPException, match="429"):
        login.check(PASSWORD, "a")
    login.check(PASSWORD, "b")
    watched, idle = login.open(), login.open()
    for _ in range(2):
        now_s[0] += 0.6 * IDLE_S
        assert login.knows(watched)
    assert not login.knows(idle)
    login.check(PASSWORD, "a")


def test_serve_refuses_an_unsafe_or_impossible_door(corecast, site, tmp_path, monkeypatch):
    monkeypatch.delenv("CORECAST_PAGE_PASSWORD", raising=False)
    (tmp_path / "short").write_text("secret\n")
    taken = httpx.URL(site.url).port

    def refusal(*flags):
        database = tmp_path / "other.sqlite"
        return corecast("serve", "--broker", site.broker, "--database", database, *flags).refusal()

    assert "needs a login" in refusal("--listen", "0.0.0.0", "--port", taken)
    assert "10 or more" in refusal("--login-file", tmp_path / "short")
    assert "PEM" in refusal("--tls-file", tmp_path / "short")
    assert "running already" in refusal("--port", taken)
