using SimGrid.Inputs.Documents;
using SimGrid.Scripts;
using SimGrid.Scripts.Calling;
using SimGrid.Scripts.Values;
using SimGrid.Studies.Planning;

namespace SimGrid.Studies.Summarising;

/// <summary>A scenario whose results a script is to summarise.</summary>
public sealed record SummaryScenario(ScriptScenario ForScripts)
{
    /// <summary>Null if it is no study's.</summary>
    internal ScenarioEntry? Entry { get; init; }

    /// <summary>Its data and what was prepared for it cannot be made again.</summary>
    internal bool IsStreamLost { get; init; }

    /// <summary>One of a table that was made elsewhere. Its parameters are its levels, as numbers where they are.</summary>
    public static SummaryScenario OfTable(IReadOnlyList<Factor> factors, IReadOnlyList<int> levels)
    {
        var parameters = new ScriptParameters();
        foreach (var (factor, level) in factors.Zip(levels))
        {
            var text = factor.Levels[level] ?? "";
            var areNumbers = factor.Levels.All(each => Scalars.TryNumber(each ?? "", out _));
            var isNumber = Scalars.TryNumber(text, out var number);
            parameters[factor.Name] = areNumbers && isNumber ? ScriptValue.Of(number) : ScriptValue.Of(text);
        }

        var key = Key.Of("table", Factor.Label(factors, levels));
        return new SummaryScenario(new ScriptScenario(key.Value, PrepareSeed: _ => key.Value, parameters, Generator: null));
    }

    /// <summary>It is the same for all methods, which pairs their resamples.</summary>
    internal UInt128 Seed(string purpose) => new Key(ForScripts.Key).With(Key.Of("summary", purpose)).Value;
}
