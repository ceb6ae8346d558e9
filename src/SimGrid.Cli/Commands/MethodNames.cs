using SimGrid.Storage.Folders;
using SimGrid.Storage.Results;
using SimGrid.Studies.Planning;

namespace SimGrid.Cli.Commands;

/// <summary>Lets one of several methods from a call stand for the call, which is all that can be run.</summary>
internal static class MethodNames
{
    private const string Method = "method";

    /// <summary>The conditions of <c>--only</c>, with each such name replaced by its call's label.</summary>
    public static IReadOnlyList<string> InConditions(IReadOnlyList<string> conditions, StudyLayout layout, ResultsFolder folder)
    {
        if (layout.Factors.Any(factor => factor.Name == Method))
        {
            return conditions;
        }

        return [.. conditions.Select(Translate)];

        string Translate(string condition) =>
            condition.Split('=', 2, StringSplitOptions.TrimEntries) is [Method, var name]
                ? $"{Method}={CallOf(name, layout, folder)}"
                : condition;
    }

    private static string CallOf(string name, StudyLayout layout, ResultsFolder folder)
    {
        var labels = layout.Methods.Select(method => method.Label).ToList();
        if (labels.Exists(label => label == name || label.StartsWith($"{name}[", StringComparison.Ordinal)))
        {
            return name;
        }

        if (labels.Find(label => name.StartsWith($"{label}/", StringComparison.Ordinal)) is { } prefix)
        {
            return prefix;
        }

        using var ledger = folder.TryOpen();
        var shared = ledger is null ? null : new StudyResults(ledger).FindShared(name);
        return shared is null ? name : ledger!.Study.Layout.Methods[shared.Call].Label;
    }
}
