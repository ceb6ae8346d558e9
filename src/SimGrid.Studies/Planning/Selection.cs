using SimGrid.Inputs.Messages;

namespace SimGrid.Studies.Planning;

/// <summary>The scenarios and methods that a command works on, as indices into a layout.</summary>
public sealed record Selection(IReadOnlyList<int> Scenarios, IReadOnlyList<int> Methods)
{
    private const string Method = "method";

    public static Selection All(StudyLayout layout) => Only(layout, []);

    /// <summary>Applies <c>factor=level</c> conditions: any of a factor's levels, for every factor named.</summary>
    public static Selection Only(StudyLayout layout, IReadOnlyList<string> conditions, string option = "--only")
    {
        var wanted = new Dictionary<int, HashSet<int>>();
        var methods = new SortedSet<int>();
        List<string> names = [.. layout.Factors.Select(factor => factor.Name)];
        foreach (var condition in conditions)
        {
            var place = new Place($"{option} {Wording.Printable(condition)}");
            if (condition.Split('=', 2, StringSplitOptions.TrimEntries) is not [var name, var text])
            {
                throw new InputException(place, "write factor=level, such as n=50");
            }

            var factor = names.IndexOf(name);
            if (factor >= 0)
            {
                wanted.TryAdd(factor, []);
                wanted[factor].Add(LevelNamed(layout.Factors[factor], text, place));
            }
            else if (name == Method)
            {
                methods.UnionWith(MethodsNamed(layout, text, place));
            }
            else
            {
                throw new InputException(place, Wording.Unknown("factor", name, [.. names, Method]));
            }
        }

        int[] scenarios = [.. Enumerable.Range(0, layout.Scenarios.Count).Where(HasWantedLevels)];
        if (scenarios.Length == 0)
        {
            throw new InputException(new Place(option), "the study excludes every scenario with these levels");
        }

        return new Selection(scenarios, methods.Count > 0 ? [.. methods] : [.. Enumerable.Range(0, layout.Methods.Count)]);

        bool HasWantedLevels(int scenario) => wanted.All(factor => factor.Value.Contains(layout.Levels(scenario)[factor.Key]));
    }

    /// <summary>The one scenario that a label names. Its parts may come in any order.</summary>
    public static int FindScenario(StudyLayout layout, string label, string option)
    {
        var all = Enumerable.Range(0, layout.Scenarios.Count);
        foreach (var scenario in all)
        {
            if (layout.Label(scenario) == label)
            {
                return scenario;
            }
        }

        var place = new Place(option);
        if (!label.Contains('=', StringComparison.Ordinal))
        {
            throw new InputException(place, Wording.Unknown("scenario", label, all.Take(1000).Select(layout.Label)));
        }

        var found = Only(layout, label.Split(','), option).Scenarios;
        if (found.Count > 1)
        {
            throw new InputException(
                place, $"{Wording.Count(found.Count, "scenario")} match; name every factor, as in {layout.Label(found[0])}");
        }

        return found[0];
    }

    /// <summary>The method with this label, or all that a method with a grid expands to.</summary>
    public static IReadOnlyList<int> MethodsNamed(StudyLayout layout, string name, Place place)
    {
        var labels = layout.Methods.Select(method => method.Label).ToList();
        if (labels.Contains(name))
        {
            return [labels.IndexOf(name)];
        }

        List<int> expanded =
            [.. Enumerable.Range(0, labels.Count).Where(index => labels[index].StartsWith(name + "[", StringComparison.Ordinal))];
        return expanded.Count > 0 ? expanded : throw new InputException(place, Wording.Unknown(Method, name, labels));
    }

    private static int LevelNamed(Factor factor, string text, Place place)
    {
        var level = factor.IndexOf(text);
        return level >= 0
            ? level
            : throw new InputException(place, Wording.Unknown("level", text, factor.Levels.Select(known => known ?? "null")));
    }
}
