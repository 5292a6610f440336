"""A column's text, packed.

A million strings cost a hundred megabytes and stall the garbage collector. Joined into blocks they
cost what the file did, can be searched at C speed, and give long work a natural place to pause.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import Protocol, TypeVar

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


class Deferred(Protocol):
    """A block whose text is made only when it is asked for."""

    def __str__(self) -> str: ...
    def __len__(self) -> int: ...  # its cells
    def __contains__(self, mark: str) -> bool: ...


Block = str | Deferred


def _size(block: Block) -> int:
    return block.count("\n") + 1 if isinstance(block, str) else len(block)


@dataclass(frozen=True, eq=False)
class Cells:
    blocks: tuple[Block, ...]  # `str` gives each as `pack` would
    count: int

    @classmethod
    def of(cls, cells: Iterable[str]) -> "Cells":
        blocks = tuple(pack(batch) for batch in batches(cells))
        return cls(blocks, sum(map(_size, blocks)))

    def __len__(self) -> int:
        return self.count

    def texts(self) -> Iterator[str]:
        return map(str, self.blocks)

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(map(unpack, self.texts()))

    def __getitem__(self, row: int) -> str:
        for block in self.blocks:
            if row < (size := _size(block)):
                return unpack(str(block))[row]
            row -= size
        raise IndexError(row)

    @property
    def blank(self) -> bool:
        return not any(map(str.strip, self.texts()))
