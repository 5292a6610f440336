"""A column's text, packed.

A million strings cost a hundred megabytes and stall the garbage collector. Joined into blocks they
cost what the file did, can be searched at C speed, and give long work a natural place to pause.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import TypeVar

BLOCK_ROWS = 4096

Item = TypeVar("Item")


def batches(items: Iterable[Item], size: int = BLOCK_ROWS) -> Iterator[list[Item]]:
    rest = iter(items)
    while batch := list(islice(rest, size)):
        yield batch


def pack(cells: Sequence[str]) -> str:
    """One line for each of at least one cell. NUL, which no text holds, stands for a line break."""
    block = "\n".join(cells)
    if block.count("\n") >= len(cells):
        block = "\n".join(cell.replace("\n", "\0") for cell in cells)
    return block


def unpack(block: str) -> list[str]:
    cells = block.split("\n")
    return [cell.replace("\0", "\n") for cell in cells] if "\0" in block else cells


@dataclass(frozen=True, eq=False)
class Cells:
    blocks: tuple[str, ...]
    count: int

    @classmethod
    def of(cls, cells: Iterable[str]) -> "Cells":
        blocks = tuple(pack(batch) for batch in batches(cells))
        return cls(blocks, sum(block.count("\n") + 1 for block in blocks))

    def __len__(self) -> int:
        return self.count

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(unpack(block) for block in self.blocks)

    def __getitem__(self, row: int) -> str:
        # From the nearer end: the first and last rows are the ones most asked for.
        backward = 2 * row >= self.count
        row = self.count - 1 - row if backward else row
        for block in reversed(self.blocks) if backward else self.blocks:
            size = block.count("\n") + 1
            if 0 <= row < size:
                return unpack(block)[size - 1 - row if backward else row]
            row -= size
        raise IndexError(row)

    @property
    def blank(self) -> bool:
        return not any(block.strip() for block in self.blocks)
