namespace SimGrid.Scripts.Tests;

/// <summary>Draws follow the key, wherever their generator was made and whichever process makes them.</summary>
[Trait("Tier", "Slow")]
public class SeedingTests : OwnCode
{
    private const string InHelper = """
        import random, numpy as np
        fresh, seeded, legacy = np.random.default_rng(), np.random.default_rng(2024), np.random.RandomState(1)
        plain, tree = random.Random(3), np.random.SeedSequence(7)
        bound = np.random.default_rng(5).normal
        design = np.random.normal()
        class Sampler:
            def __init__(self): self.source = np.random.Generator(np.random.Philox(1))
        sampler = Sampler()
        def by_default(source=np.random.default_rng(9)): return source.normal()
        def draws():
            return {"fresh": fresh.normal(), "seeded": seeded.normal(), "legacy": legacy.normal(), "plain": plain.gauss(0, 1),
                    "bound": bound(), "object": sampler.source.normal(), "default": by_default(),
                    "spawned": np.random.default_rng(tree.spawn(1)[0]).normal(), "unseeded": np.random.RandomState().normal(),
                    "instance": random.Random().random(), "global": np.random.normal()}
        """;

    [Theory]
    [InlineData("import helper\ndef fit(data, params): return {**helper.draws(), 'design': helper.design}")]
    [InlineData("def fit(data, params):\n  import helper\n  return {**helper.draws(), 'design': helper.design}")]
    [InlineData(InHelper + "\ndef fit(data, params): return {**draws(), 'design': design}")]
    public async Task Generators_made_while_loading_give_each_replication_its_own_draws(string script)
    {
        Write("helper.py", InHelper);
        await AssertSameHoweverRun(await Own("py", DrawsInPython + script, 12) + "depends: [helper.py]");
        var distinct = (await Export("estimates")).Rows().GroupBy(row => row["target"], row => row["estimate"])
            .ToDictionary(target => target.Key, target => target.Distinct().Count());
        Assert.Equal(12, distinct.Count);
        Assert.All(distinct, target => Assert.Equal(target.Key == "design" ? 1 : 12, target.Value));
    }

    [Theory]
    [InlineData("import helper")]
    [InlineData("")]
    public async Task Numba_is_seeded_and_has_one_thread_whenever_it_is_imported(string atTop)
    {
        await Needs("py", "numba");
        Write("helper.py", """
            import numba, random, numpy as np
            @numba.njit
            def draws(): return np.random.random(), random.random()
            """);
        await AssertSameHoweverRun(await Own("py", DrawsInPython + $$"""
            {{atTop}}
            def fit(data, params):
                import helper
                return {"draws": helper.draws(), "width": helper.numba.get_num_threads()}
            """, 4) + "depends: [helper.py]");
        Assert.Equal(2 * 4, (await Values("draws")).Distinct().Count());
        Assert.Equal([1, 1, 1, 1], await Values("width"));
    }

    [Fact]
    public async Task More_replications_of_a_generator_with_its_own_rng_are_new_data_sets()
    {
        var study = await Own("py", """
            import numpy as np
            rng = np.random.default_rng()
            def generate(params): return {"data": {"y": rng.normal(size=20)}, "truth": {"mu": 0}}
            def fit(data, params): return {"mu": data["y"].mean()}
            """, 50);
        (await Run(study, "--workers", "1")).Expect(0);
        (await Run(study, "--workers", "1", "--replications", "100")).Expect(0, "50 done");
        Assert.Equal(100, (await Values("mu")).Distinct().Count());
    }

    [Theory]
    [InlineData("R", "fit <- function(data, params, replication) list(u = if (replication %% 150 == 0) runif(1) else 0)")]
    [InlineData("py", "def fit(data, params, replication): return {'u': 0 if replication % 150 else np.random.rand()}")]
    public async Task A_method_that_seldom_draws_still_draws_by_the_key(string language, string script)
    {
        (await Run(await Own(language, (language == "R" ? DrawsInR : DrawsInPython) + script, 600), "--workers", "1")).Expect(0);
        Assert.Equal(5, (await Values("u")).Distinct().Count());
        (await SimGrid("replay", Out, "--replication", "150")).Expect(0, "identical");
    }

    // Python's global generators take a call's seed when they are first used. Each way to use one must be such a first use.
    [Fact]
    public async Task Every_first_use_of_a_global_generator_finds_it_seeded()
    {
        await Needs("py", "scipy", "sklearn");
        var study = await Own("py", """
            import copy, pickle, random, zlib, numpy as np, pandas as pd, scipy.stats, sklearn.utils
            from random import getrandbits, random as uniform
            from numpy.random import normal
            def shuffled(shuffle, items): shuffle(items); return list(items)
            def twice(get, put, draw): state = get(); first = draw(); put(state); return first, draw()
            USES = [
                uniform, normal, random._inst.random, random.getstate, lambda: getrandbits(40), lambda: random.gauss(0, 1),
                lambda: random.choice(range(10**9)), lambda: random.choices(range(99), k=9), lambda: random.randbytes(9),
                lambda: shuffled(random.shuffle, list(range(30))), lambda: copy.deepcopy(random._inst).random(),
                lambda: twice(random.getstate, random.setstate, uniform), lambda: np.random.get_state()[1].sum(),
                lambda: twice(np.random.get_state, np.random.set_state, normal), np.random.rand, np.random.standard_cauchy,
                lambda: np.random.randint(10**9), lambda: np.random.bytes(9), lambda: np.random.choice(99, 9, replace=False),
                lambda: shuffled(np.random.shuffle, np.arange(30)), lambda: np.random.permutation(30),
                lambda: np.random.dirichlet([1, 2]), lambda: np.random.multinomial(999, [0.1] * 10),
                lambda: np.random.binomial(999, 0.5, 9), lambda: np.random.poisson([99] * 9), lambda: np.random.gamma(2),
                lambda: scipy.stats.t.rvs(3), lambda: list(pd.Series(range(99)).sample(9)),
                lambda: sklearn.utils.resample(list(range(30))),
                lambda: pickle.loads(pickle.dumps(np.random.mtrand._rand)).rand(),
            ]
            def generate(): return 1
            def fit(data, replication):
                use = USES[(replication - 1) // 3 % len(USES)]
                first = use()
                return {"drawn": zlib.crc32(repr(first).encode()), "own_seed": (np.random.seed(1), np.random.rand())[1]}
            """, 90);
        await AssertSameHoweverRun(study);
        Assert.Equal(90, (await Values("drawn")).Distinct().Count());
        Assert.Equal([0.417022004702574], (await Values("own_seed")).Distinct());

        // The draws are those of generators that were seeded beforehand.
        var lazily = await Values("drawn");
        var eager = File.ReadAllText(At("m.py"))
            .Replace("first = use()", "random.getstate(); np.random.get_state(); first = use()", StringComparison.Ordinal);
        (await Run(await Own("py", eager, 90))).Expect(0, "90 outdated");
        Assert.Equal(lazily, await Values("drawn"));
    }

    [Theory]
    [InlineData("")]
    [InlineData("RNGkind(\"L'Ecuyer-CMRG\")")]
    public async Task Children_of_r_draw_by_the_key(string top)
    {
        await Needs("R", "doParallel", "dqrng");
        await AssertSameHoweverRun(await Own("R", DrawsInR + top + """

            library(doParallel)
            registerDoParallel(cores = 2)
            fit <- function(data, params) {
              cluster <- makeCluster(2)
              on.exit(stopCluster(cluster))
              list(draws = unname(c(
                unlist(mclapply(1:3, function(k) runif(1), mc.cores = 2)), mcmapply(function(k) runif(1), 1:2, mc.cores = 2),
                mccollect(mcparallel(runif(1)))[[1]], foreach(k = 1:2, .combine = c) %dopar% runif(1),
                parSapply(cluster, 1:2, function(k) runif(1)), unlist(clusterApplyLB(cluster, 1:4, function(k) runif(1))),
                dqrng::dqrunif(1)
              )))
            }
            """, 3));

        // With streams of its own, package parallel starts them anew from the same state in each mclapply.
        var draws = await Values("draws");
        Assert.InRange(draws.Distinct().Count(), top == "" ? draws.Count : 3 * 10, draws.Count);
    }

    [Fact]
    public async Task The_draws_of_a_cluster_do_not_depend_on_which_node_connected_first()
    {
        var study = await Own("R", DrawsInR + """
            fit <- function(data, params) {
              cluster <- parallel::makeCluster(2)
              on.exit(parallel::stopCluster(cluster))
              if (nzchar(Sys.getenv("SWAP_NODES"))) cluster <- cluster[2:1]
              list(draws = parallel::parSapply(cluster, 1:2, function(k) runif(1)))
            }
            """, 1);
        (await RunWith(new() { ["SWAP_NODES"] = "yes" }, study)).Expect(0);
        Assert.Equal(2, (await Values("draws")).Distinct().Count());
        (await SimGrid("replay", Out)).Expect(0, "identical");
    }

    [Fact]
    public async Task Children_of_python_can_import_the_script_and_draw_by_the_key()
    {
        await Needs("py", "joblib");
        await AssertSameHoweverRun(await Own("py", DrawsInPython + """
            import multiprocessing, random
            from concurrent.futures import ProcessPoolExecutor
            from joblib import Parallel, delayed
            rng = np.random.default_rng(1)
            offset = np.random.normal()
            def draw(k, *rest): return [np.random.default_rng().random(), np.random.rand(), random.random(), rng.random()][k]
            def loaded(k): return offset
            def fit(data, params):
                draws = Parallel(n_jobs=2)(delayed(draw)(k) for k in range(4))
                for start in ("fork", "spawn"):
                    with multiprocessing.get_context(start).Pool(2) as pool:
                        draws += pool.map(draw, range(4)) + pool.starmap(draw, [(0, 1), (1, 1)]) + [pool.apply(draw, (3,))]
                        assert list(pool.imap(loaded, [0])) == [offset]
                with ProcessPoolExecutor(2) as executor:
                    draws += executor.map(draw, range(4))
                return {"draws": draws}
            """, 3, "timeout: 3m"));
        Assert.Equal(3 * 22, (await Values("draws")).Distinct().Count());
    }

    [Theory]
    [InlineData("R", "generate <- function(params) { set.seed(42); list(data = data.frame(y = rnorm(20))) }", "set.seed()")]
    [InlineData("R", "generate <- function(params) { set.seed(1); list(y = rbinom(1, 1, 0.5)) }", "set.seed()")]
    [InlineData("py", "def generate(params): return {'data': {'y': np.random.default_rng(42).normal(size=9)}}", "fixed seed")]
    [InlineData("py", "def generate(params): np.random.seed(0); return {'y': np.random.rand(3)}", "fixed seed")]
    [InlineData("R", "generate <- function(params) list(y = rbinom(1, 1, 0.01))", null)]
    [InlineData("py", "def generate(params, rng): return {'y': rng.binomial(1, 0.01, size=2)}", null)]
    public async Task Identical_data_stop_a_run_unless_they_are_alike_by_chance(string language, string generator, string? cause)
    {
        var method = language == "R"
            ? "\nfit <- function(data, params) list(mu = mean(data$y))"
            : "\nimport numpy as np\ndef fit(data, params): return {'mu': data['y'].mean()}";
        var study = await Own(language, generator + method, 40);
        var run = await Run(study);
        if (cause is not null)
        {
            run.Expect(2, "error: study: m.", "identical data", cause, "add --keep-going");
            (await SimGrid("resume", Out)).Expect(2, "add --keep-going");
            run = await Run(study, "--keep-going");
        }

        run.Expect(0, "40 done");
        foreach (var told in new[] { run, await SimGrid("summarize", Out) })
        {
            Assert.Equal(cause is not null, (told.Out + told.Error).Contains("identical data", StringComparison.Ordinal));
            told.Expect(0, cause ?? "");
        }
    }

    [Theory]
    [InlineData("R", "seen <- new.env() // fit <- function(data, params) list(n = seen$n <- sum(seen$n, 1))", "keeps something")]
    [InlineData("py", "seen = [] // def fit(data, params): seen.append(1); return {'n': len(seen)}", "keeps something")]
    [InlineData("R", "fit <- function(data, params) list(n = as.numeric(Sys.time()))", "reads the clock")]
    [InlineData("py", "import os // def fit(data, params): return {'n': int.from_bytes(os.urandom(6), 'big')}", "cannot seed")]
    [InlineData("R", "fit <- function(data, params) list(n = 1, seconds = as.numeric(Sys.time()))", null)]
    public async Task A_fit_that_does_not_repeat_is_found_with_its_likely_cause(string language, string script, string? cause)
    {
        var study = await Own(language, (language == "R" ? DrawsInR : DrawsInPython) + Lines(script), 10);
        var run = (await Run(study)).Expect(0, cause ?? "");
        var report = File.ReadAllText((await SimGrid("report", Out)).Out.Trim());
        foreach (var told in new[] { run.Error, report })
        {
            Assert.Equal(cause is not null, told.Contains($"m.{language} is not repeatable", StringComparison.Ordinal));
        }
    }

    [Fact]
    public async Task A_generator_that_does_not_repeat_is_found_though_no_script_fits_its_data()
    {
        var study = await Own("R", "generate <- function(params) data.frame(x = 1:9, y = rnorm(9) + Sys.getpid())", 5);
        (await Run(study.Replace("m: { script: m.R,  }", "ols: { model: ols }", StringComparison.Ordinal)))
            .Expect(0, "m.R is not repeatable: its data changed");
    }
}
