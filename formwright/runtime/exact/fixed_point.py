"""The elementary functions in Python's integers, so that a kernel's last resort needs no library.

An integer stands for itself over ``2**bits``. Each result is within 2 units: the steps are taken
with so many spare bits that their roundings, of a unit each, stay far below the last one kept.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import lru_cache

_SPARE_BITS = 24
# Up to here, floats give the first guess at an inverse function.
_FLOAT_GUESS_BITS = 600
_GUESS_BITS = 48

# Each constant as a sum of factor * atan(1/q), by Machin, or of factor * atanh(1/q).
_PI = ((16, 5), (-4, 239))
_LOG_TWO = ((18, 26), (-2, 4801), (8, 8749))


def shifted(x: int, places: int) -> int:
    return x << places if places >= 0 else x >> -places


def pi(bits: int) -> int:
    return _constant(_PI, -1, bits)


def log_two(bits: int) -> int:
    return _constant(_LOG_TWO, 1, bits)


def _constant(terms: tuple[tuple[int, int], ...], sign: int, bits: int) -> int:
    kept = 1 << (bits + _SPARE_BITS).bit_length()  # so few precisions need to be remembered
    return _sum_of_inverses(terms, sign, kept) >> kept - bits


@lru_cache(maxsize=64)
def _sum_of_inverses(terms: tuple[tuple[int, int], ...], sign: int, bits: int) -> int:
    total = 0
    for factor, q in terms:
        top, odds, power = _split_sum(sign * q * q, 0, bits // ((q * q).bit_length() - 1) + 1)
        bottom = odds * power
        excess = max(0, bottom.bit_length() - bits - _SPARE_BITS)
        total += ((sign * q * factor * top >> excess) << bits) // (bottom >> excess)
    return total


def _split_sum(base: int, start: int, end: int) -> tuple[int, int, int]:
    """The sum of 1 / ((2n + 1) base**(n + 1 - start)): a numerator, and two factors below it."""
    if end - start == 1:
        return 1, 2 * start + 1, base
    middle = (start + end) // 2
    top, odds, power = _split_sum(base, start, middle)
    next_top, next_odds, next_power = _split_sum(base, middle, end)
    return top * next_odds * next_power + next_top * odds, odds * next_odds, power * next_power


def _series(x: int, bits: int, divisor: Callable[[int], int]) -> int:
    """1 + x/d(1) + x**2/(d(1) d(2)) + ..., in interleaved sums that share each long product."""
    width = 2 + 2 * (math.isqrt(bits) // 32)  # even, so that no term is negative
    powers = [1 << bits, x]
    for _ in range(width - 1):
        powers.append(powers[-1] * x >> bits)
    stride, term, count, sums = powers.pop(), powers[0], 0, [0] * width
    while term:
        for place in range(width):
            sums[place] += term
            count += 1
            term //= divisor(count)
        term = term * stride >> bits
    return sum(map(int.__mul__, sums, powers)) >> bits


def _excess_size(x: int, bits: int) -> int:
    """By how many bits an argument is too large for a short series."""
    return max(0, x.bit_length() - bits + 4 + math.isqrt(bits) // 6)


def exp(x: int, bits: int) -> tuple[int, int]:
    """A value between 1/2 and 2, and the power of 2 that it is to be multiplied by."""
    twos, x = _reduced(x, bits, log_two)
    return _small_exp(x, bits + _SPARE_BITS) >> _SPARE_BITS, twos


def _reduced(x: int, bits: int, period: Callable[[int], int]) -> tuple[int, int]:
    """The nearest count of periods, and the rest with the spare bits."""
    if x.bit_length() < bits - 1:
        return 0, x << _SPARE_BITS
    whole_bits = max(0, x.bit_length() - bits) + 2
    length = period(bits + _SPARE_BITS + whole_bits)
    count, rest = divmod((x << _SPARE_BITS + whole_bits) + length // 2, length)
    return count, rest - length // 2 >> whole_bits


def _small_exp(x: int, bits: int) -> int:
    halvings = _excess_size(x, bits)
    bits += halvings  # which halves x
    value = _series(x, bits, int)
    for _ in range(halvings):
        value = value * value >> bits
    return value >> halvings


def cos_sin(x: int, bits: int) -> tuple[int, int]:
    quarters, x = _reduced(x, bits, lambda bits: pi(bits - 1))
    cosine, sine = _small_cos_sin(x, bits + _SPARE_BITS)
    for _ in range(quarters % 4):
        cosine, sine = -sine, cosine
    return cosine >> _SPARE_BITS, sine >> _SPARE_BITS


def _small_cos_sin(x: int, bits: int) -> tuple[int, int]:
    thirds = _excess_size(x, bits) // 3
    x, bits = (x << 2 * thirds) // 3**thirds, bits + 2 * thirds
    sine = x * _series(-(x * x >> bits), bits, lambda n: 2 * n * (2 * n + 1)) >> bits
    for _ in range(thirds):
        sine = 3 * sine - (sine * (sine * sine >> bits) >> bits - 2)
    return math.isqrt((1 << 2 * bits) - sine * sine) >> 2 * thirds, sine >> 2 * thirds


def log(x: int, twos: int, bits: int) -> int:
    """Of ``x`` times 2 to the power ``twos``, for an ``x`` between 1/2 and 2."""
    fine = bits + _SPARE_BITS
    guess = _guess(x, bits, math.log, lambda x, bits: log(x, 0, bits)) << _SPARE_BITS
    x, near = x << _SPARE_BITS, _small_exp(guess, fine)
    value = guess + 2 * _odd_series((x - near << fine) // (x + near), fine, 1)
    if twos:
        value += twos * log_two(fine + twos.bit_length()) >> twos.bit_length()
    return value >> _SPARE_BITS


def atan(x: int, bits: int) -> int:
    """For an ``x`` of at most about 8 in size."""
    fine = bits + _SPARE_BITS
    guess = _guess(x, bits, math.atan, atan) << _SPARE_BITS
    x, (cosine, sine) = x << _SPARE_BITS, _small_cos_sin(guess, fine)
    tangent = (x * cosine - (sine << fine)) // (cosine + (x * sine >> fine))
    return guess + _odd_series(tangent, fine, -1) >> _SPARE_BITS


def _guess(
    x: int, bits: int, in_floats: Callable[[float], float], in_full: Callable[[int, int], int]
) -> int:
    """An inverse function to a share of the bits. It is trusted with nothing but the speed."""
    if bits > _FLOAT_GUESS_BITS:
        dropped = bits - bits // 10
        return in_full(x >> dropped, bits - dropped) << dropped
    return shifted(round(in_floats(x / (1 << bits)) * 2**_GUESS_BITS), bits - _GUESS_BITS)


def _odd_series(x: int, bits: int, sign: int) -> int:
    """atanh of a small ``x`` if the sign is 1, and atan if it is -1."""
    power, square, total, odd, way = abs(x), x * x >> bits, 0, 1, -1 if x < 0 else 1
    while power:
        total += way * (power // odd)
        power, odd, way = power * square >> bits, odd + 2, way * sign
    return total
