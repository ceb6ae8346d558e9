using System.CommandLine;
using System.Globalization;
using SimGrid.Core;
using SimGrid.Inputs.Messages;
using SimGrid.Reports.Summaries;
using SimGrid.Studies.Measuring;

namespace SimGrid.Cli.Commands;

/// <summary>The options that say what is measured, which <c>summarize</c> and <c>report</c> share.</summary>
internal sealed class MeasureOptions(SimGridCommand command)
{
    private readonly Option<string[]> _target = command.Takes<string[]>("--target", "NAME,...", "Only these targets.");
    private readonly Option<string[]> _metric = command.Takes<string[]>("--metric", "NAME,...", "Only these metrics.");
    private readonly Option<string> _reference =
        command.Takes<string>("--reference", "METHOD", "Adds paired differences from this method, and relative precision.");
    private readonly Option<bool> _elements =
        command.Takes<bool>("--elements", null, "Summarises each element of a vector as a scalar.");
    private readonly Option<bool> _pooled =
        command.Takes<bool>("--pooled", null, "Summarises each vector only as a whole, however short.");
    private readonly Option<string> _alpha =
        command.Takes<string>("--alpha", "A", "'rejection' counts p-values below this. By default 0.05.");
    private readonly Option<string[]> _null =
        command.Takes<string[]>("--null", "V|TARGET=V,...", "The value that 'power' tests. By default the study's, or 0.");
    private readonly Option<bool> _complete =
        command.Takes<bool>("--complete", null, "Uses only the replications in which every method has the measure.");
    private readonly Option<string> _summary = command.Takes<string>(
        SummaryScripts.OptionName, "FILE|none", "An R or Python script whose summarise() adds measures. By default the study's.");
    private readonly Option<bool> _trust =
        command.Takes<bool>("--trust", null, "Runs the code of a folder that was made elsewhere, copied or moved.");

    /// <summary>Lets names follow one flag with spaces between them, as well as with commas.</summary>
    public void AllowSpacedNames()
    {
        _target.AllowMultipleArgumentsPerToken = true;
        _metric.AllowMultipleArgumentsPerToken = true;
    }

    /// <summary>The caller ends them.</summary>
    public SummaryScripts Scripts(Invocation call) =>
        new(call.Get(_summary)) { Waiting = call.Terminal.Note, Trusts = call.Get(_trust) };

    public bool AsksForElements(Invocation call) => call.Get(_elements);

    public bool AsksForRejection(Invocation call) => call.Has(_alpha) || call.Names(_metric).Contains(MetricNames.Rejection);

    /// <param name="namesElement">Another option has named <c>element</c>, and so asks for the elements too.</param>
    public SummaryQuery Query(Invocation call, NullValues ofStudy, bool isForPeople, bool namesElement = false) => new()
    {
        Targets = call.Names(_target),
        Metrics = call.Names(_metric),
        Reference = call.Get(_reference),
        IsForPeople = isForPeople,
        Elements = View(call, isForPeople, namesElement),
        Alpha = call.Share(_alpha),
        Nulls = Nulls(call, ofStudy),
        IsComplete = call.Get(_complete),
    };

    private ElementView View(Invocation call, bool isForPeople, bool namesElement)
    {
        if (AsksForElements(call) || namesElement)
        {
            call.Refuse([_pooled], "the elements are asked for too; choose one or the other");
            return ElementView.Each;
        }

        return isForPeople && !call.Get(_pooled) ? ElementView.ShortNamed : ElementView.Pooled;
    }

    // A bare number is for every target, even one that the study has a value for.
    private NullValues? Nulls(Invocation call, NullValues ofStudy)
    {
        if (!call.Has(_null))
        {
            return null;
        }

        var given = call.Names(_null).ToLookup(text => text.Contains('=', StringComparison.Ordinal));
        if (given[false].Count() > 1 || given.Count == 0)
        {
            throw new InputException(new Place(_null.Name), "give one number with a decimal point, or TARGET=NUMBER for each");
        }

        var nulls = given[false].FirstOrDefault() is { } bare ? NullValues.Zero with { Usual = Number(bare) } : ofStudy;
        var byTarget = nulls.ByTarget.ToDictionary();
        foreach (var pair in given[true])
        {
            var sign = pair.LastIndexOf('=');
            byTarget[pair[..sign].Trim()] = Number(pair[(sign + 1)..]);
        }

        return nulls with { ByTarget = byTarget };
    }

    private double Number(string text)
    {
        if (!double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) || !double.IsFinite(value))
        {
            throw new InputException(new Place(_null.Name), $"give a number, or TARGET=NUMBER, not {Wording.Quote(text)}");
        }

        return value;
    }
}
