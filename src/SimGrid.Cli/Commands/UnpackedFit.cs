using System.Text.Json.Nodes;
using SimGrid.Reports.Summaries;
using SimGrid.Scripts;
using SimGrid.Studies.Planning;

namespace SimGrid.Cli.Commands;

/// <summary>
/// All that a session needs to make one call of <c>fit</c> itself: the script's <c>files</c>, those of the
/// <c>generator</c>, the <c>call</c> as its host wrote it, and <c>fit.json</c>, which names the script and the fit.
/// </summary>
internal sealed class UnpackedFit(Plan plan, FitPlace fit, string folder)
{
    private string Call => Path.GetFullPath(Path.Combine(folder, "call"));

    /// <summary>It is not if the data could not be made.</summary>
    public bool IsCaptured => File.Exists(Call);

    /// <summary>A tuned method's last call is the one that counts, and those before it must be made to reach it.</summary>
    public void StartCapturing()
    {
        Directory.CreateDirectory(folder);
        File.Delete(Call);
        plan.StartCapturing(new Capture(Call, SkipsCall: !plan.IsTuned(fit.Method)));
    }

    public void Write()
    {
        var script = plan.ScriptOf(fit.Method)!;
        var files = Path.Combine(folder, "files");
        var start = Path.GetRelativePath(files, script.CopyUnder(files));
        plan.ScriptOfData?.CopyUnder(Path.Combine(folder, "generator"));
        var index = new JsonObject
        {
            ["script"] = start == "." ? script.Path : Path.Combine(start, script.Path),
            ["directory"] = start,
            ["scenario"] = plan.Layout.Label(fit.Scenario),
            ["method"] = plan.Layout.Methods[fit.Method].Label,
            ["replication"] = fit.Replication,
        };
        File.WriteAllText(Path.Combine(folder, "fit.json"), index.ToJsonString());
    }
}
