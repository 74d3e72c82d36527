from express_meta.probe.document import Document
from tests.probe.user import probing


async def test_a_file_is_browsed_without_a_schema(drawing):
    document = Document.open(str(drawing.path), {"schemaless": True})
    async with probing(document) as user:
        await user.move_to("square")
        assert user.rows("instances")[0].startswith("#3 'pane', 4, ")
        await user.press("enter", "enter")
        assert "'pane'" in user.screen
        for key in ("enter", "escape", "v", "escape", "V", "escape", "n", "escape"):
            await user.press(key)
        assert user.app.is_running and not document.model.unsaved
