"""Check someone's digits of pi, by aligning them with ours as `diff` would.

We know what the digits should be, so no layout is guessed. A line may be text, or may be cut in
several ways into a row and two margins. We follow the few best readings, and pi decides:

    Page 2                          text: as a row, it would cost more than its one digit gains
    58209 74944 59230 78164 : 70    pi's next twenty, and in the margin a count in step
    06286 20899 86280 34000 : 90    the same margins, so a row, and wrong

`archives` and `text` unpack and clean a file, and `lines` cuts it up. `readings` has what each line
may be, by its `rows` and its `looks`, and what that scores. `align` keeps the best, and has `skim`
hurry over rows like the last. `account` books the winner in a `tally`, which gives the `verdict`.
`reader` does all that for each number in a file, unless it is a `ycd` file, and `pace` bounds its
work. Behind it, `lookalikes` goes through all that it passed over.
"""
