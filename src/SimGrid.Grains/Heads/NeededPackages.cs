using System.Text;
using System.Text.RegularExpressions;
using SimGrid.Inputs.Messages;
using SimGrid.Storage.Folders;
using SimGrid.Studies.Planning;

namespace SimGrid.Grains.Heads;

/// <summary>
/// The packages that a study's scripts name and its head has. A worker without one would record every fit that calls it as
/// failed, where the head's own would succeed.
/// </summary>
/// <param name="ByMethod">As versions are named, such as "R package lme4".</param>
[GenerateSerializer, Immutable]
internal sealed partial record NeededPackages(string[][] ByMethod)
{
    private const string BeforeName = " package ";

    public static NeededPackages Of(Plan plan)
    {
        var scripts = plan.Inputs.Where(file => Path.GetExtension(file.Name).ToUpperInvariant() is ".R" or ".PY");
        var words = scripts.SelectMany(file => Word().Matches(Encoding.UTF8.GetString(file.Content)), (_, word) => word.Value);

        // Those that a package only depends on may differ with its version.
        var named = words.ToHashSet();
        return new NeededPackages([.. plan.Layout.Methods.Select((_, method) => NamedBy(method))]);

        string[] NamedBy(int method) =>
        [
            .. plan.CurrentVersions(method, []).Select(version => version.Name)
                .Where(name => name.Split(BeforeName) is [_, var package] && named.Contains(package)),
        ];
    }

    /// <exception cref="InputException">This machine lacks one.</exception>
    public void Check(Plan plan)
    {
        var lacking = ByMethod.Index()
            .Where(needs => needs.Item.Length > 0)
            .SelectMany(needs => needs.Item.Except(plan.CurrentVersions(needs.Index, needs.Item).Select(version => version.Name)))
            .Distinct()
            .ToList();
        if (lacking.Count > 0)
        {
            throw new InputException(
                new Place(plan.Layout.Name),
                $"{Machine.This.Name} lacks the {Wording.List(lacking)}, which the study's code uses");
        }
    }

    [GeneratedRegex(@"[\w.]+")]
    private static partial Regex Word();
}
