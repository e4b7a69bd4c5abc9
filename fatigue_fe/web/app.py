"""The routes, and the guards that stand before them."""

import asyncio
import json
import re
import threading
import time
from collections.abc import AsyncIterator, Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from importlib.resources import files
from typing import Any

from starlette.applications import Starlette
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response, StreamingResponse
from starlette.routing import Route

from fatigue_fe.inputs.errors import AnalysisError, FatigueError, InputError
from fatigue_fe.output.survey_sheets import empty_survey
from fatigue_fe.progress import listener
from fatigue_fe.web import answers, scan, survey
from fatigue_fe.web.access import Access
from fatigue_fe.web.form import Values, case_from, describe_form
from fatigue_fe.web.labels import labelled
from fatigue_fe.web.question import Question, checked
from fatigue_fe.web.typed import typed_number
from fatigue_fe.web.uploads import MAX_MEGABYTES, Uploads

CASE_MEGABYTES = 1
TIME_LIMIT = 120  # seconds for one request, checked after each solve and while a table is read
MEDIA = {"html": "text/html", "css": "text/css", "js": "text/javascript"}
WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'; form-action 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}

Handler = Callable[[Request], Awaitable[Response]]


class StoppedError(BaseException):
    """The signal that a request's work must stop.

    It is no Exception, just as an interrupt is none: no search may take it for one unsound joint, and no reader for a
    damaged file.
    """


class TooLargeError(InputError):
    """A request whose body is larger than the page takes."""


class Work:
    """One question, answered in a thread. It stops at its next solve or rows when nobody waits for it any more."""

    def __init__(self, threads: ThreadPoolExecutor, task: Callable[[], Any]) -> None:
        self.progress: dict[str, Any] = {"stage": "Waiting", "done": 0, "total": None}
        self.abandoned = threading.Event()
        self.answer = asyncio.wrap_future(threads.submit(self._answer, task))

    def _answer(self, task: Callable[[], Any]) -> dict[str, Any]:
        deadline = time.monotonic() + TIME_LIMIT

        def listen(stage: str, done: int, total: int | None) -> None:
            if self.abandoned.is_set() or time.monotonic() > deadline:
                raise StoppedError
            self.progress = {"stage": stage, "done": done, "total": total}

        listener.set(listen)
        try:
            listen("Working", 0, None)
            return {"answer": task()}
        except StoppedError:
            return _fault(AnalysisError(f"This takes more than the page's {TIME_LIMIT} s. Use the command for it."))
        except FatigueError as error:
            return _fault(error)
        except Exception as error:  # the page must be told something
            return _fault(AnalysisError(f"fatigue-fe failed: {type(error).__name__}: {error}. Please report this."))


def _fault(error: FatigueError) -> dict[str, Any]:
    """Give the message as it is and as the page words it, and the form's field that is at fault.

    A list is one field, but each condition has its own.
    """
    key = error.key and re.sub(r"(?<!condition)\.\d.*", "", error.key)
    message = error.message if error.place == "the case" else str(error)
    return {"error": message, "key": key, "labelled": labelled(message)}


async def _body(request: Request, megabytes: int) -> bytes:
    """Read a request's body, and refuse one that is larger than this limit."""
    refusal = TooLargeError(f"That is more than the page's limit of {megabytes} MB. Use the command for it.")
    body = bytearray()
    if int(request.headers.get("content-length", 0)) > megabytes * 1e6:
        raise refusal
    async for chunk in request.stream():
        body += chunk
        if len(body) > megabytes * 1e6:
            raise refusal
    return bytes(body)


async def _json(request: Request) -> Any:
    try:
        return json.loads(await _body(request, CASE_MEGABYTES))
    except (ValueError, RecursionError):
        raise InputError("The request is not JSON. Send the case as a JSON object.") from None


class Page:
    """The state of one served page, with a handler for each of its routes."""

    def __init__(self, values: Values | None, uploads: Uploads, access: Access) -> None:
        self.values, self.uploads, self.access = values, uploads, access
        self.static = {file.name: file.read_bytes() for file in files("fatigue_fe.web").joinpath("static").iterdir()}
        # A slider never waits behind a survey, and a survey never behind the region.
        self.quick, self.slow = ThreadPoolExecutor(1), ThreadPoolExecutor(2)

    def guarded(self, handler: Handler) -> Handler:
        """Wrap a handler so that it refuses whoever has no access, and answers our own errors as JSON."""

        async def answer(request: Request) -> Response:
            if refusal := self.access.refusal(request):
                return self.reply({"error": refusal}, 403)
            try:
                return await handler(request)
            except FatigueError as error:
                return self.reply(_fault(error), 413 if isinstance(error, TooLargeError) else 422)
            except ClientDisconnect:
                return Response(status_code=400)

        return answer

    def reply(self, content: Any, status: int = 200) -> Response:
        text = self.uploads.unplaced(json.dumps(content, allow_nan=False))
        return Response(text, status, HEADERS, "application/json")

    async def file(self, request: Request) -> Response:
        if self.access.token and "token" in request.query_params:
            return self.access.welcome()
        name = request.path_params.get("name", "index.html")
        if name not in self.static:
            return self.reply({"error": "There is no such page."}, 404)
        return Response(self.static[name], 200, HEADERS, MEDIA[name.rpartition(".")[2]])

    async def form(self, request: Request) -> Response:
        return Response(json.dumps(describe_form() | {"values": self.values}), 200, HEADERS, "application/json")

    async def sheet(self, request: Request) -> Response:
        return Response(empty_survey(as_workbook=True), 200, HEADERS, WORKBOOK)

    async def upload(self, request: Request) -> Response:
        name = self.uploads.add(request.query_params.get("name", ""), await _body(request, MAX_MEGABYTES))
        return Response(json.dumps({"name": name}), 200, HEADERS, "application/json")

    async def open(self, request: Request) -> Response:
        content, name = await _body(request, CASE_MEGABYTES), request.query_params.get("name", "the file")
        return await self.answered(request, self.quick, partial(answers.opened, content, name[-100:]))

    async def run(self, request: Request) -> Response:
        asked = checked(await _json(request), self.uploads)
        return await self.answered(request, self.slow, partial(answers.whole_run, asked))

    async def at_once(self, question: Callable[[Question], Any], request: Request) -> Response:
        return await self.answered(request, self.quick, partial(question, await self.case(request)))

    async def with_progress(self, question: Callable[[Question], Any], request: Request) -> Response:
        """Stream lines of JSON that say how far the work is, and at last give the answer or the error."""
        work = Work(self.slow, partial(question, await self.case(request)))

        async def lines() -> AsyncIterator[str]:
            try:
                while not (await asyncio.wait([work.answer], timeout=0.15))[0]:
                    if await request.is_disconnected():
                        return
                    yield json.dumps({"progress": work.progress}) + "\n"
                yield self.uploads.unplaced(json.dumps(work.answer.result(), allow_nan=False)) + "\n"
            finally:
                work.abandoned.set()

        return StreamingResponse(lines(), 200, HEADERS, "application/x-ndjson")

    async def case(self, request: Request) -> Question:
        asked, query = checked(case_from(await _json(request)), self.uploads), request.query_params
        steps = [typed_number("The pitch", text) or 0 for text in query.getlist("pitch") if text.strip()]
        table = self.uploads.path(query.get("table", ""), "The table") if "/seams/" in request.url.path else None
        columns = list(zip(query.getlist("heading"), query.getlist("meaning"), strict=False))
        return replace(asked, table=table, columns=columns, pitch=steps or None, z_is=query.get("z_is") or None)

    async def answered(self, request: Request, threads: ThreadPoolExecutor, task: Callable[[], Any]) -> Response:
        work = Work(threads, task)
        try:
            while not (await asyncio.wait([work.answer], timeout=0.15))[0]:
                if await request.is_disconnected():
                    raise ClientDisconnect
        finally:
            work.abandoned.set()
        found = work.answer.result()
        return self.reply(found["answer"]) if "answer" in found else self.reply(found, 422)


def build_app(values: Values | None, uploads: Uploads, access: Access) -> Starlette:
    """Build the web application, with every route behind the guard on access."""
    page = Page(values, uploads, access)
    fetched: dict[str, Handler] = {
        "/": page.file,
        "/api/form": page.form,
        "/survey.xlsx": page.sheet,
        "/{name}": page.file,
    }
    posted: dict[str, Handler] = {
        "run": page.run,
        "open": page.open,
        "tables": page.upload,
        "seams/columns": partial(page.at_once, survey.columns),
        "seams/survey": partial(page.with_progress, survey.assessment),
        "seams/survey-report": partial(page.with_progress, survey.report),
        "seams/survey-workbook": partial(page.with_progress, survey.workbook),
        "seams/scan": partial(page.with_progress, scan.assessment),
        "seams/scan-report": partial(page.with_progress, scan.report),
        "crack": partial(page.with_progress, answers.assessment),
        "other-support": partial(page.with_progress, answers.on_the_other_support),
        "assess": partial(page.at_once, answers.assessment),
        "case-file": partial(page.at_once, answers.case_file),
        "region": partial(page.with_progress, answers.region),
        "remedies": partial(page.with_progress, answers.cures),
        "report": partial(page.with_progress, answers.report),
    }
    routes = [Route(f"/api/{name}", page.guarded(handler), methods=["POST"]) for name, handler in posted.items()]
    return Starlette(routes=[*routes, *(Route(path, page.guarded(handler)) for path, handler in fetched.items())])
