"""The commands that change the model, check it and save it."""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, ClassVar

from textual.binding import BindingType

from express_meta.binding.instance import Instance
from express_meta.binding.meta import meta
from express_meta.diagnostics import EditError, ExpressError, value_codes
from express_meta.model.places import Place
from express_meta.probe.dialogs import Prompt, Question, Refusal
from express_meta.probe.document import Step
from express_meta.probe.entity_prompt import EntityPrompt
from express_meta.probe.keys import key
from express_meta.probe.schema_view import name_in
from express_meta.probe.text import DIM, ERROR, GOOD, WARNING, visible
from express_meta.probe.value_prompt import ValuePrompt
from express_meta.probe.workbench import Workbench
from express_meta.validation.report import Report, counted
from express_meta.validation.states import State


class Editor(Workbench):
    BINDINGS: ClassVar[list[BindingType]] = [
        key("n", "create", "new"),
        key("u,ctrl+z", "undo", "undo"),
        key("r,ctrl+y", "redo", "redo"),
        key("V", "validate_all", "validate all"),
        key("s,ctrl+s", "save", "save"),
        key("S", "save_as"),
        key("question_mark,f1", "help", "keys"),
        key("q", "app.quit", "quit"),
    ]

    async def action_create(self) -> None:
        model = self.document.model

        def create(names: list[str]) -> None:
            with self.document.step("") as step:
                step.instance = model.create(names)
                step.label = f"created {_named(step.instance)}"
            self._made(step)

        text = " & ".join(name_in(model.registry, each) for each in self.entities_in_view())
        await self.app.push_screen(
            EntityPrompt(model.registry, model.registry.entities.values(), create, text)
        )

    def action_copy(self) -> None:
        if (instance := self.data.sheet.instance) is not None:
            with self.document.step("") as step:
                step.instance = self.document.model.add_copy(instance)
                step.label = f"copied #{meta(instance).id} to {_named(step.instance)}"
            self._made(step)

    async def action_delete(self) -> None:
        if (instance := self.data.sheet.instance) is None:
            return
        try:
            self._delete(instance, detach=False)
        except EditError as error:
            if error.code != value_codes.INSTANCE_IN_USE.name:
                raise
            text = error.diagnostic.message.rpartition("; ")[0] + "."
            answers = {
                "y": ("delete it, and take it out of those", lambda: self._delete(instance, detach=True))
            }
            await self.app.push_screen(Question(f"Delete {_named(instance)}?", text, answers))

    async def action_edit(self) -> None:
        if place := self._place():
            await self._edit(place)

    async def action_add_element(self, after: bool = True) -> None:
        if not (place := self._place()):
            return
        if not place.has_elements:
            self.say((f"{place.attribute.name} is no aggregate; e edits it", WARNING))
            return
        size = len(place.attribute.value or ())
        offset = size * after if place.offset is None else place.offset + after
        await self._edit(Place(place.attribute, offset, new=True))

    async def action_insert_element(self) -> None:
        await self.action_add_element(after=False)

    def action_unset(self) -> None:
        if (place := self._place()) and place.value is not None:
            with self._step_on(place, "unset" if place.offset is None else "removed") as step:
                place.clear()
            self._changed(step)

    def action_undo(self) -> None:
        self._travel(self.document.undo, "Undone")

    def action_redo(self) -> None:
        self._travel(self.document.redo, "Redone")

    def action_validate(self) -> None:
        if (instance := self.data.sheet.instance) is not None:
            self.say((f"Validating {_named(instance)}…", DIM))
            self._check(instance, tell=True)

    def action_validate_all(self) -> None:
        if self.view is not self.report:
            self.leave_for(self.report.findings)
        self.say()
        self.report.findings.validate()

    async def action_save(self, then: Callable[[], Any] = lambda: None) -> None:
        path = self.document.path
        if path is None or self.document.risk_in(path):
            await self.action_save_as(then)
            return
        try:
            self._save(path)
        except ExpressError as error:
            await self.action_save_as(then, error.diagnostic.message)
        else:
            then()

    async def action_save_as(self, then: Callable[[], Any] = lambda: None, trouble: str = "") -> None:
        document = self.document
        risk = document.path and document.risk_in(document.path)
        warned = {document.path} if risk else set()

        def accept(text: str) -> None:
            if not text.strip():
                raise Refusal("expected the name of a file")
            path = Path(os.path.expanduser(text.strip()))
            if (risk := document.risk_in(path)) and path not in warned:
                warned.add(path)
                raise Refusal(f"{risk}; Enter again replaces it")
            self._save(path)
            then()

        trouble = trouble or (f"{risk}; Enter replaces it" if risk else "")
        hint = (f"✗ {trouble}", ERROR) if trouble else "A suffix such as .gz or .ifczip compresses."
        await self.app.push_screen(
            Prompt("Save as", accept=accept, text=visible(str(document.path or "")), hint=hint)
        )

    async def ask_to_quit(self) -> None:
        name = self.document.path.name if self.document.path else "The new model"
        answers: dict[str, tuple[str, Callable[[], Any]]] = {
            "s": ("save and quit", lambda: self.action_save(self.app.exit)),
            "d": ("discard them and quit", self.app.exit),
        }
        await self.app.push_screen(Question("Quit?", f"{name} has changes that are not saved.", answers))

    def _place(self) -> Place | None:
        cell = self.data.sheet.cell
        if cell.place is None and cell.attribute is not None:
            self.say((f"{cell.attribute.name} is {cell.attribute.kind}, and cannot be changed", WARNING))
        elif cell.place is None:
            self.say(("Put the cursor on an explicit attribute", WARNING))
        return cell.place

    def _step_on(self, place: Place, verb: str) -> Any:
        instance = self.data.sheet.instance
        assert instance is not None
        return self.document.step(f"{verb} {place.name} of #{meta(instance).id}", instance)

    async def _edit(self, place: Place) -> None:
        model = self.document.model

        def store(value: Any) -> None:
            if value is not None or place.value is not None:
                with self._step_on(place, "added" if place.new else "set") as step:
                    place.set(value)
                self._changed(step)
                if place.new:
                    self.data.sheet.aim_at(place.attribute.entry.original.key, place.offset)

        def create(names: list[str]) -> None:
            with self._step_on(place, "created an instance for") as step:
                made = model.create(names)
                place.set(made)
            self.data.recount(step.instance)
            self._changed(step)
            self.go_to(made)
            self.say(f"Created {_named(made)}; b goes back to #{meta(step.instance).id}")

        def ask_for_entity() -> Any:
            entities = {each: None for entity in place.entities for each in (entity, *entity.descendants)}
            text = name_in(model.registry, next(iter(entities))) if len(entities) == 1 else ""
            return self.app.push_screen(EntityPrompt(model.registry, entities, create, text))

        await self.app.push_screen(ValuePrompt(model, place, store, ask_for_entity))

    def _delete(self, instance: Instance, *, detach: bool) -> None:
        rows, at = self.data.instances.rows, self.data.instances.cursor
        neighbour = rows[at + 1 if at + 1 < len(rows) else at - 1].target if len(rows) > 1 else None
        with self.document.step(f"deleted {_named(instance)}", instance) as step:
            self.document.model.remove(instance, detach=detach)
        self.data.recount(None if neighbour is instance else neighbour)
        self._changed(step, suffix="; u brings it back")

    def _made(self, step: Step) -> None:
        assert step.instance is not None
        self.data.recount(self.data.sheet.instance)
        self.go_to(step.instance)
        self._changed(step)

    def _travel(self, through: Callable[[], Step], verb: str) -> None:
        data, size = self.data, len(self.document.model)
        step = through()
        shown, touched = (
            each if _is_present(each) else None for each in (data.sheet.instance, step.instance)
        )
        if len(self.document.model) != size:
            data.recount(touched or shown)
        if touched is not None:
            data.reveal(touched)
        self._changed(Step(f"{verb}: {step.label}", touched))

    def _changed(self, step: Step, suffix: str = "") -> None:
        self.data.sheet.recompute(draw=False)
        self.redraw()
        self.say(step.label[:1].upper() + step.label[1:], (suffix, DIM))
        if step.instance is not None and _is_present(step.instance):
            self._check(step.instance, tell=False)

    def _check(self, instance: Instance, *, tell: bool) -> None:
        name = _named(instance)

        def done(report: Report) -> None:
            self.redraw()
            if tell:
                counts = report.summary.rpartition(" in ")[0]
                self.say(
                    (f"{name} is valid", GOOD)
                    if report.ok and not report.findings
                    else (f"{name}: {counts}", ERROR)
                )

        try:
            check = self.document.states.check(instance)
        except ExpressError as error:
            self.complain(error)
        else:
            self.checking.start(lambda cancel: check.run(cancel=cancel), done)

    def _save(self, path: Path) -> None:
        states = self.document.states
        unfinished = sum(State.VALID not in states.of(each) for each in states.edited())
        self.document.save(path)
        self.redraw()
        remark = f"; your edits leave {unfinished:,} unfinished" if unfinished else ""
        self.say(
            (f"Saved {counted(len(self.document.model), 'instance')} to {path.name}", GOOD), (remark, WARNING)
        )


def _is_present(instance: Instance | None) -> bool:
    return instance is not None and meta(instance).id is not None


def _named(instance: Any) -> str:
    return f"#{meta(instance).id} {meta(instance).name}"
