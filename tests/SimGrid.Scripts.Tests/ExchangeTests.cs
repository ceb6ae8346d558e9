using SimGrid.Numerics.Random;
using SimGrid.Scripts.Interpreters;
using SimGrid.Scripts.Values;

namespace SimGrid.Scripts.Tests;

public class ExchangeTests : ScriptWorkspace
{
    [Theory]
    [InlineData("R", "fit <- function(data, params) list(back = data$y)")]
    [InlineData("py", "def fit(data, params): return {'back': list(data['y'])}")]
    public async Task Doubles_cross_both_ways_with_every_bit(string language, string script)
    {
        var random = new RandomStream(5);
        string[] values = [.. Enumerable.Range(0, 500).Select(_ => BitConverter.UInt64BitsToDouble(random.NextBits()))
            .Where(double.IsFinite).Append(double.Epsilon).Append(double.MaxValue)
            .Select(value => FormattableString.Invariant($"{value:R}"))];
        Write("data.csv", "y\n" + string.Join('\n', values));
        (await Run(Study(language, script).Replace("generator: linear", "file: data.csv, response: y", StringComparison.Ordinal)))
            .Expect(0);
        Assert.Equal(values, (await Estimates()).Values);
    }

    [Theory]
    [Trait("Tier", "Slow")]
    [InlineData("R", """
        fit <- function(data, params) {
          stopifnot(identical(params, list(a = 1000, b = "1", c = TRUE, d = c(1, 0.5), e = list(g = list(1, "x"), f = "é $(x)"),
                                           h = "007", i = NULL, level = 0.9)))
          list(ok = 1)
        }
        """)]
    [InlineData("py", """
        def fit(data, params):
            assert repr(params) == repr({"a": 1000.0, "b": "1", "c": True, "d": [1, 0.5], "e": {"g": [1, "x"], "f": "é $(x)"},
                                         "h": "007", "i": None, "level": 0.9}), params
            return {"ok": 1}
        """)]
    public async Task Params_arrive_as_they_were_written_also_from_the_folder(string language, string script)
    {
        const string keys = "a: 1e3, b: '1', c: TRUE, d: [1, .5], e: { g: [1, x], f: é $(x) }, h: 007, i: null";
        (await Run(Study(language, script, keys) + "level: 0.9")).Expect(0);
        (await SimGrid("replay", Out)).Expect(0, "identical");
    }

    [Theory]
    [Trait("Tier", "Slow")]
    [InlineData("R", """
        fit <- function(data, params, graph, holdout, roles) {
          stopifnot(identical(names(data), c("price", "size", "kind", "id")), roles$response == "price", is.null(holdout$price),
                    identical(levels(data$id), c("01", "b", "c")), identical(as.character(graph$to), c("b", "c")))
          list(prediction = predict(lm(price ~ size, data), holdout), groups = factor(c(`01` = "u", b = "u", c = "v")),
               chosen = c(size = TRUE, kind = FALSE), one = c(named = 2), fit = list(aic = 3, none = NA))
        }
        """)]
    [InlineData("py", """
        def fit(data, params, graph, holdout, roles):
            assert list(data) == ["price", "size", "kind", "id"] and roles["covariates"] == ["size", "kind"]
            assert "price" not in holdout and list(graph["to"]) == ["b", "c"] and list(data["kind"]) == ["p", "q", "p"]
            return {"prediction": [2 * x for x in holdout["size"]], "groups": {"partition": {"01": 5, "b": 5, "c": 0}},
                    "chosen": {"size": True, "kind": False}, "one": 2, "fit": {"aic": 3, "none": float("nan")}}
        """)]
    public async Task A_script_gets_the_users_columns_graph_and_holdout_and_returns_each_kind_of_target(
        string language, string script)
    {
        Write("data.csv", "id,price,size,kind,unused\n01,4,1,p,\nb,16,2,q,\nc,36,3,p,\nc,64,4,q,\n");
        Write("edges.csv", "from,to\n01,b\nb,c\n");
        const string data =
            "file: data.csv, graph: edges.csv, region: id, response: sqrt(price), covariates: [size, kind], holdout: { size: 4 }";
        (await Run(Study(language, script).Replace("generator: linear", data, StringComparison.Ordinal))).Expect(0);
        var estimates = await Estimates();
        Assert.Equal("1 1 2 1 0 2", string.Join(' ', estimates.Values.Skip(1)));
        Assert.Equal(["prediction 4", "groups 01", "groups b", "groups c", "chosen size", "chosen kind", "one"], estimates.Keys);
        var metrics = (await Export("metrics")).Rows().ToLookup(row => row["metric"]);
        Assert.Equal((0.0, "3", ""), (Math.Round(metrics["mad"].Single().Number("value"), 12), metrics["aic"].Single()["value"],
            metrics["none"].Single()["value"]));
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task A_generator_feeds_scripts_and_built_in_models_over_a_grid_and_a_script_is_tuned()
    {
        Script("R", """
            generate <- function(params) {
              x <- matrix(rnorm(2 * params$n), ncol = 2)
              if (params$kind == "odd") warning("odd data")
              frame <- data.frame(outcome = drop(x %*% c(1, params$b)), note = NA_character_)
              frame$x <- x
              list(data = frame, truth = list(slope = c(1, params$b)))
            }
            fit <- function(data, params, holdout) {
              stopifnot(all(is.na(data$note)))
              b <- coef(lm(outcome ~ 0 + x, data)) * params$shrink
              list(slope = b, prediction = if (!is.null(holdout)) holdout$x %*% b,
                   fit = list(far = abs(params$shrink - 2)))
            }
            """);
        (await Run("""
            name: a
            data: { script: m.R, n: 20, response: outcome, covariates: [x.1, x.2] }
            grid: { b: [2, 0.5], kind: [even, odd] }
            exclude: [{ b: 0.5, kind: odd }]
            methods:
              ols: { model: ols }
              cv: { script: m.R, shrink: { tune: grid, values: [0.5, 1, 2], folds: 2 } }
              figure: { script: m.R, shrink: { tune: grid, values: [0.5, 1, 2], score: far, better: low } }
            """)).Expect(0, "the generator: odd data");
        var errors = (await Summarize("--metric", "mad", "--target", "slope"))
            .ToLookup(row => row["method"], row => Math.Round(row.Number("value"), 10));
        Assert.Equal([0, 0, 0, 0, 0, 0, 1.5, 1.5, 0.75], errors.SelectMany(each => each));
        Assert.Equal([[0.5], [2.0]], DuckDb.Query(Out, "fits", "SELECT DISTINCT b FROM {0} ORDER BY 1"));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void A_mangled_message_is_refused_or_read_and_a_whole_one_reads_back(int index)
    {
        var language = Language.All[index];
        var random = new RandomStream(8);
        var factor = new ScriptValue(ValueKind.Factor, [1, double.NaN]) { Levels = ["z", "é"] };
        var bytes = Bytes(ScriptValue.Map([("a", factor), ("b", ScriptValue.Vector([ScriptValue.Of(1), ScriptValue.Null]))]));
        Assert.Equal(bytes, Bytes(language.Read(bytes)));
        for (var trial = 0; trial < 2000; trial++)
        {
            byte[] mangled = [.. bytes];
            mangled[random.Index(bytes.Length)] = (byte)random.Index(256);
            var error = Record.Exception(() => language.Read(mangled));
            Assert.True(error is null or InvalidDataException, $"{error}");
        }

        byte[] Bytes(ScriptValue value)
        {
            using var writer = new BinaryWriter(new MemoryStream());
            language.Write(value, writer);
            return ((MemoryStream)writer.BaseStream).ToArray();
        }
    }
}
