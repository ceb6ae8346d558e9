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

            if (names.IndexOf(name) is >= 0 and var index)
            {
                var factor = layout.Factors[index];
                wanted.TryAdd(index, []);
                wanted[index].Add(factor.IndexOf(text) is >= 0 and var level
                    ? level
                    : throw new InputException(
                        place, Wording.Unknown("level", text, factor.Levels.Select(known => known ?? "null"))));
            }
            else
            {
                methods.UnionWith(name == Method
                    ? MethodsNamed(layout, text, place)
                    : throw new InputException(place, Wording.Unknown("factor", name, [.. names, Method])));
            }
        }

        int[] scenarios = [.. Enumerable.Range(0, layout.Scenarios.Count)
            .Where(scenario => wanted.All(factor => factor.Value.Contains(layout.Levels(scenario)[factor.Key])))];
        return scenarios.Length > 0
            ? new Selection(scenarios, methods.Count > 0 ? [.. methods] : [.. Enumerable.Range(0, layout.Methods.Count)])
            : throw new InputException(new Place(option), "the study excludes every scenario with these levels");
    }

    /// <summary>The one scenario that a label names. Its parts may come in any order.</summary>
    public static int FindScenario(StudyLayout layout, string label, string option)
    {
        var exact = Enumerable.Range(0, layout.Scenarios.Count).Where(scenario => layout.Label(scenario) == label).Take(1)
            .ToList();
        var found = exact.Count > 0 ? exact
            : label.Contains('=', StringComparison.Ordinal) ? Only(layout, label.Split(','), option).Scenarios
            : throw new InputException(
                new Place(option), Wording.Unknown("scenario", label, All(layout).Scenarios.Take(1000).Select(layout.Label)));
        return found.Count == 1
            ? found[0]
            : throw new InputException(
                new Place(option),
                $"{Wording.Count(found.Count, "scenario")} match; name every factor, as in {layout.Label(found[0])}");
    }

    /// <summary>The method with this label, or all that a method with a grid expands to.</summary>
    public static IReadOnlyList<int> MethodsNamed(StudyLayout layout, string name, Place place)
    {
        var labels = layout.Methods.Select(method => method.Label).ToList();
        List<int> found = labels.IndexOf(name) is >= 0 and var exact
            ? [exact]
            : [.. Enumerable.Range(0, labels.Count)
                .Where(index => labels[index].StartsWith(name + "[", StringComparison.Ordinal))];
        return found.Count > 0 ? found : throw new InputException(place, Wording.Unknown(Method, name, labels));
    }
}
