using SimGrid.Core;
using SimGrid.Inputs.Documents;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts;
using SimGrid.Studies.Measuring;

namespace SimGrid.Studies.Planning;

/// <summary>Stops a scenario at the first look where every method has this measure to this Monte Carlo SE.</summary>
public sealed record StoppingRule(int Min, string Target, string Metric, double Mcse)
{
    private const int UsualMin = 100;

    /// <summary>The replications at the look after this one: a fifth more, which bounds the waste. It may never change.</summary>
    public static int NextLook(int replications, int most) => (int)Math.Min(most, replications + Math.Max(1L, replications / 5));

    /// <summary>Reads <c>replications</c>, which is a number or a rule with its maximum.</summary>
    internal static (int Most, StoppingRule? Rule) Read(Node? node, IReadOnlyList<IComponent> components)
    {
        if (node is not MapNode map)
        {
            return ((int)(node?.AsWhole("'replications'", 1, Limits.Fits) ?? 1), null);
        }

        Require(map, "'replications'", ["max", "until"], "min");
        var until = map["until"]!.AsMap("'until'");
        Require(until, "'until'", ["target", "metric", "mcse"]);
        var most = (int)map["max"]!.AsWhole("'max'", 2, Limits.Fits);
        var least = (int)(map["min"]?.AsWhole("'min'", 2, most) ?? Math.Min(UsualMin, most));
        var mcse =
            until["mcse"]!.AsNumber("'mcse'") is > 0 and var goal ? goal : throw until["mcse"]!.Expected("'mcse'", "above 0");

        // A script's targets and figures are not known until it has run.
        var isOpen = components.Any(each => each is ScriptComponent);
        var target = until["target"]!.AsText("'target'");
        List<string> known =
            [.. components.SelectMany(each => each.Targets).Select(each => each.Name.Split('/')[0]), FitResult.FiguresTarget];
        if (!isOpen && !known.Contains(target.Split('/')[0]) && Wording.Nearest(target, known) is { } meant
            && !target.StartsWith(meant, StringComparison.Ordinal))
        {
            throw new InputException(until["target"]!.Place, Wording.Unknown("target", target, known.Distinct()));
        }

        var metric = target != FitResult.FiguresTarget ? until["metric"]!.AsChoice("'metric'", MeasureNames.WithError)
            : isOpen ? until["metric"]!.AsText("'metric'")
            : until["metric"]!.AsChoice(
                "'metric'", [.. components.OfType<IModel>().SelectMany(each => each.Figures).Select(each => each.Name)]);
        return (most, new StoppingRule(least, target, metric, mcse));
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
}
