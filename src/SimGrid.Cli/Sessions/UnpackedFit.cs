using System.Text.Json.Nodes;
using SimGrid.Reports.Summaries;
using SimGrid.Scripts;
using SimGrid.Scripts.Interpreters;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;

namespace SimGrid.Cli.Sessions;

/// <summary>
/// All that a session needs to make one call of <c>fit</c> or <c>generate</c> itself: the script's <c>files</c>, those of the
/// <c>generator</c>, the call as its host wrote it, and <c>call.json</c>, which names them.
/// </summary>
internal sealed class UnpackedFit(Plan plan, FitPlace fit, string folder, Language language)
{
    // A quicker fit is made here too, so that the session can tell whether it gets the stored result.
    private const double MostSecondsCompared = 10;

    /// <summary>The folder in which the call must be made, if it reads files that did not travel.</summary>
    public string? Origin { get; init; }

    /// <summary>Writes down the call of the generator. Returns false if that is not in the session's language.</summary>
    public bool WriteGenerating()
    {
        var capture = new Capture(Path.GetFullPath(folder), language, Functions.Generate) { Skipped = Functions.Generate };
        plan.Capturing(capture, () => Runner().Generate(fit.Replication, default));
        return Write(capture, difference: null);
    }

    /// <summary>Writes down the call of the method, or of a generator that fails. False if it has neither.</summary>
    public bool WriteFitting(FitRecord? stored)
    {
        if (plan.ScriptOf(fit.Method)?.Language != language)
        {
            return plan.ScriptOfData?.Language == language && Runner().Generate(fit.Replication, default) is not null
                && WriteGenerating();
        }

        // A tuned method's last call is the one that counts, and those before it must be made to reach it.
        var isCompared = stored is { Status: FitStatus.Ok, Seconds: < MostSecondsCompared };
        var skipped = isCompared || plan.IsTuned(fit.Method) ? null : Functions.Fit;
        var capture = new Capture(Path.GetFullPath(folder), language, Functions.Fit) { Skipped = skipped };
        var fresh = plan.Capturing(capture, Repeat);
        var difference = isCompared ? FitComparison.WithinRounding.LastingDifference(stored!, fresh, Repeat) : null;
        return Write(capture, difference) || WriteGenerating();

        FitRecord Repeat() => Runner().Run(fit.Method, fit.Replication, default);
    }

    private FitRunner Runner() => new(plan, fit.Scenario, new FitStore());

    /// <param name="difference">What the program now gets otherwise than it stored.</param>
    private bool Write(Capture capture, string? difference)
    {
        if (capture.Calls.LastOrDefault() is not var (script, function, file))
        {
            return false;
        }

        var directory = script.CopyUnder(Path.GetFullPath(Path.Combine(folder, "files")));
        var generator = plan.ScriptOfData?.CopyUnder(Path.GetFullPath(Path.Combine(folder, "generator")));
        var index = new JsonObject
        {
            ["script"] = script.Name,
            ["function"] = function,
            ["file"] = file,
            ["path"] = Path.Combine(directory, script.Path),
            ["directory"] = directory,
            ["origin"] = Directory.Exists(Origin) ? Origin : null,
            ["generator"] = generator,
            ["difference"] = difference,
            ["is_nested"] = plan.Layout.IsNested,
        };
        File.WriteAllText(Path.Combine(folder, "call.json"), index.ToJsonString());
        return true;
    }
}
