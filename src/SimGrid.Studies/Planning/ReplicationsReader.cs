using SimGrid.Core;
using SimGrid.Inputs.Documents;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts;
using SimGrid.Studies.Measuring;
using SimGrid.Studies.Summarising;

namespace SimGrid.Studies.Planning;

/// <summary>How many data sets a scenario gets: <paramref name="Most"/>, or fewer if a rule stops it.</summary>
internal sealed record Replications(int Most, StoppingRule? Rule = null)
{
    /// <summary>Those of each row of the design, if it has them as a column.</summary>
    public int[]? OfRows { get; init; }
}

/// <summary>Reads <c>replications</c>, which is a number or a rule with its maximum.</summary>
internal sealed class ReplicationsReader(IReadOnlyList<IComponent> components, SummaryCode? summary)
{
    private const int UsualMin = 100;

    // A script's targets and figures are not known until it has run.
    private readonly bool _takesAnyName = components.Any(each => each is ScriptComponent);

    /// <param name="column">The design's own numbers, if it has any. The study's number is for the rows that have none.</param>
    /// <param name="overridden">The study's number may be a profile's. Like an option's, it then replaces a full column.</param>
    public Replications Read(Node? node, IReadOnlyList<Node?>? column, bool overridden)
    {
        if (column is null)
        {
            return Read(node);
        }

        if (node is MapNode || (node is not null && !column.Contains(null)))
        {
            return overridden || node.Place == StudyOverrides.ReplicationsPlace
                ? Read(node)
                : throw new InputException(node.Place, "'replications' is also a column of the design; remove one");
        }

        var lacking = new InputException(
            column.First(cell => cell is not null)!.Place, "some rows have no 'replications'; give the study a number for those");
        int[] counts = [.. column.Select(cell => Count(cell ?? node ?? throw lacking))];
        return new Replications(counts.Max()) { OfRows = counts };
    }

    private static int Count(Node node) => (int)node.AsWhole("'replications'", 1, Limits.Fits);

    private Replications Read(Node? node)
    {
        if (node is not MapNode map)
        {
            return new Replications(node is null ? 1 : Count(node));
        }

        Require(map, "'replications'", ["max", "until"], "min");
        var until = map["until"]!.AsMap("'until'");
        Require(until, "'until'", ["target", "metric", "mcse"], "element", "alpha");
        var most = (int)map["max"]!.AsWhole("'max'", 2, Limits.Fits);
        var least = (int)(map["min"]?.AsWhole("'min'", 2, most) ?? Math.Min(UsualMin, most));
        var mcse = ReadError(until["mcse"]!);
        if (summary is not null && until["target"]!.AsText("'target'") == SummaryCode.Target)
        {
            return new Replications(most, RuleOfScript(until, least, mcse, summary));
        }

        var target = ReadTarget(until["target"]!);
        var metric = ReadMetric(until["metric"]!, target);
        var rule = new StoppingRule(least, target, metric, mcse)
        {
            Element = until["element"]?.AsText("'element'"),
            Alpha = until["alpha"] is { } alpha ? ReadAlpha(alpha, metric) : null,
        };
        return new Replications(most, rule);
    }

    private static void Require(MapNode map, string what, string[] needed, params string[] optional)
    {
        if (map.Without([.. needed, .. optional]).Entries is [var stray, ..])
        {
            throw new InputException(stray.Place, Wording.Unknown($"key of {what}:", stray.Key, [.. optional, .. needed]));
        }

        if (Array.Find(needed, key => map[key] is null) is { } absent)
        {
            throw new InputException(map.Place, $"{what} needs '{absent}'");
        }
    }

    private static StoppingRule RuleOfScript(MapNode until, int least, double mcse, SummaryCode code)
    {
        Require(until, "'until' for a summary", ["target", "metric", "mcse"]);
        if (code.Resamples == 0)
        {
            throw new InputException(until.Place, "'until' needs a Monte Carlo SE, which a summary with 'resamples: 0' lacks");
        }

        return new StoppingRule(least, SummaryCode.Target, until["metric"]!.AsText("'metric'"), mcse) { Script = code.Key };
    }

    private static double ReadError(Node node)
    {
        var mcse = node.AsNumber("'mcse'");
        return mcse > 0 ? mcse : throw node.Expected("'mcse'", "above 0");
    }

    private static double ReadAlpha(Node node, string metric)
    {
        if (metric != MetricNames.Rejection)
        {
            throw new InputException(node.Place, $"'alpha' is for the metric '{MetricNames.Rejection}'");
        }

        var alpha = node.AsNumber("'alpha'");
        return alpha is > 0 and < 1 ? alpha : throw node.Expected("'alpha'", "between 0 and 1");
    }

    private static string Stem(string target) => target.Split('/')[0];

    // Models name some targets after their data, so only a near miss of a known name is refused.
    private string ReadTarget(Node node)
    {
        var target = node.AsText("'target'");
        List<string> known =
            [.. components.SelectMany(each => each.Targets).Select(each => Stem(each.Name)), FitResult.FiguresTarget];
        if (_takesAnyName || known.Contains(Stem(target)))
        {
            return target;
        }

        var isTypo = Wording.Nearest(target, known) is { } meant && !target.StartsWith(meant, StringComparison.Ordinal);
        return isTypo ? throw new InputException(node.Place, Wording.Unknown("target", target, known.Distinct())) : target;
    }

    private string ReadMetric(Node node, string target)
    {
        if (target == SummaryCode.Target && !MeasureNames.WithError.Contains(node.AsText("'metric'")))
        {
            throw new InputException(node.Place, "for a measure of your own, the study needs 'summary: { script: FILE }'");
        }

        if (target != FitResult.FiguresTarget)
        {
            return node.AsChoice("'metric'", MeasureNames.WithError);
        }

        var figures = components.OfType<IModel>().SelectMany(model => model.Figures).Select(figure => figure.Name);
        return _takesAnyName ? node.AsText("'metric'") : node.AsChoice("'metric'", [.. figures]);
    }
}
