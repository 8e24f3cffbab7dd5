"""Operations on a 64-bit word. In a kernel each is a machine instruction or two."""

_WORD = (1 << 64) - 1


def count_ones(word: int) -> int:
    return (int(word) & _WORD).bit_count()


def lowest_one(word: int) -> int:
    """The position of the lowest set bit of a non-zero word."""
    return (int(word) & -int(word)).bit_length() - 1


def highest_one(word: int) -> int:
    """The position of the highest set bit of a non-zero word."""
    return (int(word) & _WORD).bit_length() - 1


def only_bit(position: int) -> int:
    """The signed word whose one set bit is at this position, modulo 64."""
    position = int(position) & 63
    return -(1 << 63) if position == 63 else 1 << position
