"""Drives a full-screen program in a terminal of its own, and prints its timings and peak memory as JSON.

python3 browse.py FIRST DONE KEYS COMMAND...: FIRST is on its first frame, DONE is drawn when its scan has ended,
and KEYS are pressed one at a time after that.
"""
import fcntl, json, os, pty, re, select, struct, sys, termios, time

first, done, keys, *command = sys.argv[1:]
started = time.monotonic()
pid, terminal = pty.fork()
if pid == 0:
    fcntl.ioctl(0, termios.TIOCSWINSZ, struct.pack("HHHH", 40, 120, 0, 0))
    os.execvpe(command[0], command, {**os.environ, "TERM": "xterm"})


def wait_for(pattern):
    text = ""
    while not re.search(pattern, text):
        text = text[-4000:] + os.read(terminal, 65536).decode(errors="replace")


def drain(seconds):
    while select.select([terminal], [], [], seconds)[0]:
        os.read(terminal, 65536)


wait_for(first)
first_frame = time.monotonic() - started
wait_for(done)
drain(1)
answers = []
for key in keys:
    pressed = time.monotonic()
    os.write(terminal, key.encode())
    if select.select([terminal], [], [], 2)[0]:
        answers.append(time.monotonic() - pressed)
    drain(0.1)
peak = int(re.search(r"VmHWM:\s*(\d+)", open(f"/proc/{pid}/status").read())[1]) * 1024 / 1e6
os.kill(pid, 9)
print(json.dumps({"first": first_frame, "slowest": max(answers, default=0), "peak": peak}))
