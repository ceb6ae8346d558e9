using System.CommandLine;
using SimGrid.Cli.Sessions;
using SimGrid.Studies.Planning;

namespace SimGrid.Cli.Commands;

/// <summary>
/// A command that starts from a study file. <c>plan</c> takes all that <c>run</c> does, to say what it would do.
/// </summary>
internal abstract class StudyCommand : SimGridCommand
{
    private readonly Argument<string> _study;
    private readonly Option<string> _out;
    private readonly Option<string> _replications;
    private readonly Option<string> _profile;
    private readonly Option<string[]> _set;
    private readonly Option<string[]> _only;
    private readonly Option<bool> _rename;
    private readonly Option<string> _session = new("--session") { Hidden = true };
    private readonly Option<int> _check = new("--check") { Hidden = true };
    private readonly RunOptions _run;

    protected StudyCommand(string name, string description)
        : base(name, description)
    {
        _study = Needs("STUDY", "The study file.");
        _out = Takes<string>("--out", "DIR", "The results folder. By default results/<name>.");
        _replications = Takes<string>("--replications", "N", "Overrides the number of replications.");
        _profile = Takes<string>("--profile", "P", "Applies one of the study's profiles.");
        _set = Takes<string[]>("--set", "a.b=v", "Overrides a value of the study. May be repeated.");
        _only = Takes<string[]>(
            "--only", "factor=level", "Runs only this level, or with method=LABEL this method. May be repeated.");
        _rename = Takes<bool>("--rename", null, "Continues in a folder that holds this study under another name.");
        _run = new RunOptions(this);
        Add(_session);
        Add(_check);
    }

    public sealed override async Task<ExitCode> Execute(Invocation call)
    {
        var session = call.Get(_session) is { } exchange ? new SessionLink(exchange, call.Get(_check)) : null;
        var overrides = new StudyOverrides
        {
            Home = session?.HomeIn(call.Folder(call.Get(_out) ?? "")),
            Profile = call.Get(_profile),
            Sets = call.Get(_set) ?? [],
            Replications = call.Get(_replications),
        };
        using var plan = StudyFile.Load(call.Get(_study), call.Catalog, overrides, WhileScriptsLoad);
        foreach (var warning in plan.Warnings)
        {
            call.Terminal.Note($"warning: {warning}");
        }

        var folder = call.Folder(call.Get(_out) ?? Path.Combine("results", plan.Layout.Name));
        var request = _run.Request(call, plan, folder, call.Get(_only) ?? []);
        return await Execute(call, request with { Rename = call.Get(_rename), Session = session });
    }

    protected virtual void WhileScriptsLoad()
    {
    }

    protected abstract Task<ExitCode> Execute(Invocation call, RunRequest request);
}
