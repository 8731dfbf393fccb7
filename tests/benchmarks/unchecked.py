"""`comppi` with its checks against faults taken out, to show what they cost. It needs forked
workers. With --checked first, it takes nothing out."""

import sys

from arccot_common.arithmetic import checked, residues


def take_out_checks():
    checked.require = lambda holds, what: None  # before the modules that import it by name
    residues.of_number = residues.of_text = lambda *_: 0
    residues.of_recurrence = lambda *_: (1, 1, 1)
    residues.Tally.update = lambda *_: None

    from arccot_common.arithmetic.products import mul
    from arccot_common.arithmetic.radix import Radix
    from arccot_common.engine import tasks
    from arccot_common.files import durable, output

    def split(radix, fraction, count, left, odd_power, modulus):
        point = radix.precision(count) - radix.twos * left
        scaled = mul(checked.low_bits(fraction, point), odd_power)
        return *radix._parts(fraction, count, left, odd_power, scaled), 0

    Radix.split = split
    tasks.write = lambda file, path, parts: durable.write_temporary(path, parts)
    output.Output._stream = lambda self, contents: output.write_all(self.descriptor, contents())


if __name__ == "__main__":
    if sys.argv[1] == "--checked":
        del sys.argv[1]
    else:
        take_out_checks()
    from comppi._commands.main import main

    main()
