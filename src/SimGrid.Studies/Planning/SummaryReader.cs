using SimGrid.Inputs.Documents;
using SimGrid.Inputs.Messages;
using SimGrid.Studies.Summarising;

namespace SimGrid.Studies.Planning;

/// <summary>Reads <c>summary</c>, which names a script of the user's own measures.</summary>
internal static class SummaryReader
{
    public const string Key = "summary";

    private const string Resamples = "resamples";
    private const int FewestResamples = 20;

    private static readonly string[] Keys = [StudyCode.ScriptKey, StudyCode.DependsKey, Resamples];

    /// <summary>Null if the study has none.</summary>
    public static SummaryCode? Read(Node? node, StudyCode code)
    {
        if (node is null)
        {
            return null;
        }

        var map = node as MapNode ?? throw node.Expected($"'{Key}'", "written as { script: FILE }");
        if (map.Without(Keys).Entries is [var stray, ..])
        {
            throw new InputException(stray.Place, Wording.Unknown($"key of '{Key}':", stray.Key, Keys));
        }

        var path = map[StudyCode.ScriptKey] ?? throw new InputException(map.Place, $"'{Key}' needs '{StudyCode.ScriptKey}'");
        var (source, depends) = code.ReadScript(path, map[StudyCode.DependsKey]);
        return new SummaryCode(source, depends, path.Place) { Resamples = ReadResamples(map[Resamples]) };
    }

    private static int ReadResamples(Node? node)
    {
        var count = (int)(node?.AsWhole($"'{Resamples}'", 0, SummaryCode.MostResamples) ?? SummaryCode.UsualResamples);
        var isEnough = count is 0 or >= FewestResamples;
        return isEnough ? count : throw node!.Expected($"'{Resamples}'", $"0 or at least {FewestResamples}");
    }
}
