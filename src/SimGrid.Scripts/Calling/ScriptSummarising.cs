using System.Text.RegularExpressions;
using SimGrid.Core;
using SimGrid.Scripts.Interpreters;
using SimGrid.Scripts.Values;

namespace SimGrid.Scripts.Calling;

/// <summary>What <c>summarise</c> is given of one scenario and method.</summary>
/// <param name="Results">A data frame.</param>
/// <param name="ConstantTruth">The truths that are the same in every row, by name.</param>
/// <param name="VaryingTruth">A data frame of those that are not, with the rows of the results.</param>
/// <param name="VaryingVectors">Such a frame for each vector that varies, by name.</param>
public sealed record SummaryInput(
    ScriptValue Results, ScriptValue ConstantTruth, ScriptValue VaryingTruth, ScriptValue VaryingVectors)
{
    /// <summary>What the fit of each row saved, if the script asks for that.</summary>
    public IReadOnlyList<SavedObject?> Saved { get; init; } = [];
}

/// <summary>How to resample. Results with the same number of rows get the same resamples from the same seed.</summary>
/// <param name="Wanted">Unless this is empty, nothing is resampled for a summary that has none of these names.</param>
public sealed record Resampling(int Count, UInt128 Seed, IReadOnlyList<string> Wanted);

/// <summary>A number that <c>summarise</c> returned, and what it returned for each resample. NaN is missing.</summary>
public sealed record NamedNumber(string Name, double Value, double[] Resampled);

/// <summary>What one call of <c>summarise</c> and its resamples gave.</summary>
/// <param name="Faults">What it returned that is no named number, such as "text for 'note'".</param>
public sealed record SummaryOutput(IReadOnlyList<NamedNumber> Numbers, IReadOnlyList<string> Faults)
{
    /// <summary>Why the call gave nothing, in one line.</summary>
    public string? Error { get; init; }

    /// <summary>The first error in a resample.</summary>
    public string? ResampleError { get; init; }

    /// <summary>The script has read files or variables beside its own, so the same results may not give the same again.</summary>
    public bool ReadsOutside { get; init; }

    /// <summary>Of the call on the results themselves.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <summary>
/// Has a script summarise results. The host answers with the <c>names</c>, <c>values</c> and <c>faults</c> of the first call,
/// then the <c>draws</c> of all resamples, name after name, and any <c>resample_error</c>.
/// </summary>
public sealed partial class ScriptSummarising(ScriptSession session, Script script)
{
    public const int MostNumbers = 1_000;

    /// <summary>The script must have been checked.</summary>
    public bool TakesTruth => script.Takes(Function, "truth");

    public bool TakesSaved => script.Takes(Function, "saved");

    /// <summary>The names after <c>truth$</c>. R takes one that is not there for NULL, which vanishes from a vector.</summary>
    public string[] TruthsRead => script.Language == Language.R ? script.SignatureOf(Function)!.KeysRead("truth") : [];

    private string Function => script.Defines(Functions.Summarize) && !script.Defines(Functions.Summarise)
        ? Functions.Summarize
        : Functions.Summarise;

    /// <summary>Loads the script.</summary>
    /// <exception cref="Inputs.Messages.InputException">It does not load, or its function cannot be called.</exception>
    public void Check()
    {
        session.Load(script);
        session.Check(script, Function, own: []);
    }

    /// <param name="seed">For any random numbers that the script itself draws.</param>
    public SummaryOutput Run(
        ScriptScenario scenario, SummaryInput input, Resampling resampling, UInt128 seed, CancellationToken cancellation)
    {
        try
        {
            if (script.Takes(Function, "fixed") && scenario.Generator is { } generator)
            {
                // Only loading it shows whether it has a prepare.
                session.For(generator, cancellation);
            }

            var interpreter = session.For(script, cancellation);
            var request = new CallRequest(session, scenario, script, Function);
            var details = request.Details(interpreter, scenario.Parameters, replications: [], cancellation);
            details.AddRange(Details(input, resampling));
            var answer = interpreter.Call(script, Function, details, [seed], new TimeLimit(null, cancellation)).Single();
            return Read(answer) with { ReadsOutside = interpreter.ReadsOf(script).Count > 0 };
        }
        catch (FitException error)
        {
            return new SummaryOutput([], []) { Error = InOneLine(error.Message) };
        }
    }

    private (string, ScriptValue)[] Details(SummaryInput input, Resampling resampling) =>
    [
        ("results", input.Results),
        ("size", ScriptValue.OfWhole(input.Results.Items[0].Count)),
        ("constant_truth", input.ConstantTruth),
        ("varying_truth", input.VaryingTruth.Count > 0 ? input.VaryingTruth : ScriptValue.Null),
        ("varying_vectors", input.VaryingVectors),
        ("saved", ScriptValue.List([.. input.Saved.Select(saved => saved?.For(script.Language) ?? ScriptValue.Null)])),
        ("resamples", ScriptValue.OfWhole(resampling.Count)),
        ("resampling", new ScriptValue(ValueKind.Seeds, []) { Keys = [resampling.Seed] }),
        ("wanted", ScriptValue.OfTexts(resampling.Wanted)),
        ("most", ScriptValue.OfWhole(MostNumbers)),
    ];

    // A step of a traceback, as either host writes it.
    [GeneratedRegex("""^  (?:in .*?(?: \((?<file>[^()]+):(?<line>\d+)\))?|File "(?<file>.+)", line (?<line>\d+).*|  .*)$""")]
    private static partial Regex TracebackStep();

    private SummaryOutput Read(Answer answer)
    {
        if (answer.Failure is { } failure)
        {
            return new SummaryOutput([], []) { Error = InOneLine(failure.Message) };
        }

        var names = answer.Value["names"]?.Texts() ?? [];
        var values = answer.Value["values"]?.Numbers ?? [];
        var draws = answer.Value["draws"]?.Numbers ?? [];
        var each = draws.Length / Math.Max(1, names.Length);
        var numbers = names.Select((name, at) => new NamedNumber(name, values[at], draws[(at * each)..((at + 1) * each)]));
        return new SummaryOutput([.. numbers], answer.Value["faults"]?.Texts() ?? [])
        {
            ResampleError = answer.Value["resample_error"] is { } error ? InOneLine(error.Texts()[0]) : null,
            Warnings = Array.ConvertAll(answer.Warnings, InOneLine),
        };
    }

    // Of the traceback, only the script's last line is kept.
    private string InOneLine(string message)
    {
        var said = new List<string>();
        var place = "";
        foreach (var line in message.Split('\n'))
        {
            var step = TracebackStep().Match(line);
            if (!step.Success)
            {
                said.Add(line.Trim());
            }
            else if (step.Groups["file"].Value == script.Path)
            {
                place = $" (line {step.Groups["line"].Value})";
            }
        }

        return string.Join("; ", said.Where(line => line.Length > 0)) + place;
    }
}
