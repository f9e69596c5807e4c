"""The command line, from start to exit."""


def test_help(benchmark, say, command):
    say(f"--help: {benchmark.pedantic(command, ('--help',), rounds=5)[0]:.2f} s (target 0.3)")


def test_headline(benchmark, say, command, real_data, monkeypatch, tmp_path):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "numba"))
    headline = ["run", "--methods", "dfl,advb", "--dataset", "insurance"]
    first, again = command(*headline)[0], command(*headline)[0]
    uncached = benchmark.pedantic(command, (*headline, "--no-cache"))[0]
    say(
        f"headline: {first:.1f} s with compiling (target 30), "
        f"then {again:.1f} s (target 10), {uncached:.1f} s with --no-cache"
    )


def test_two_jobs(benchmark, say, command):
    grid = [
        "run",
        "--dataset",
        "simulation",
        "--methods",
        "dfl,advb",
        "--repeats",
        "400",
        "--no-cache",
    ]
    one, two = command(*grid)[0], benchmark.pedantic(command, (*grid, "--jobs", 2))[0]
    say(f"one job {one:.1f} s, two jobs {two:.1f} s: {one / two:.2f} times faster (target 1.7)")


def test_trivial_cells(benchmark, say, command):
    grid = [
        "run",
        "--dataset",
        "toy[n_test=200]",
        "--methods",
        "treat-all,treat-none",
        "--repeats",
        "5000",
    ]
    seconds, megabytes = benchmark.pedantic(command, grid)
    say(f"10,000 trivial cells: {seconds:.1f} s (target 30), {megabytes:.0f} MB (target 500)")


def test_cached_run(benchmark, say, command):
    grid = [
        "run",
        "--dataset",
        "simulation[n=50]",
        "--methods",
        "dfl[c0=[0.2,0.5,1,2,4]],advb[c0=[0.2,0.5,1,2,4]]",
        "--repeats",
        "100",
    ]
    command(*grid)
    say(f"1,000 cached cells: {benchmark.pedantic(command, grid)[0]:.1f} s (target 3)")
