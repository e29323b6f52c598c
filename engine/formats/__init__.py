"""Reading and writing files. `networks` and `tables` stand on `text`, and all three on `options` and `errors`.

Every reader works in the same way. What the user has stated (`options`) holds. Anything else is guessed, and each guess
adds a sentence to a list of `notes` that is handed from function to function. Where two readings are about as likely,
the reader raises `Ambiguous`; the answer becomes one more stated option, and the file is read again.

Guesses look at the first rows and columns only (the 200s and 2,000s in the code), so that they cost the same for a file
of any size. Their thresholds are rules of thumb, and tests/engine/formats has the files that they must tell apart.
"""
