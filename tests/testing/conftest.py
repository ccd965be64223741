import pytest


@pytest.fixture
def gold_file(tmp_path):
    def save(text, name="gold.tsv"):
        (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return tmp_path / name

    return save
