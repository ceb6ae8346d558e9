using System.CommandLine;
using SimGrid.Studies;

namespace SimGrid.Cli.Commands;

internal sealed class NewCommand : SimGridCommand
{
    private readonly Argument<string> _name;

    public NewCommand()
        : base("new", "Writes a starter study, NAME.yaml.") =>
            _name = Needs("NAME", "The study's name, after a folder if you like.");

    public override Task<ExitCode> Execute(Invocation call)
    {
        var given = call.Get(_name);
        var path = Path.GetExtension(given) is ".yaml" or ".yml" ? given : given + ".yaml";
        var name = Path.GetFileNameWithoutExtension(path);
        if (!StudyName.IsValid(name))
        {
            throw new InputException(new Place("simgrid new"), $"the name must be {StudyName.Rule}");
        }

        if (Path.Exists(path))
        {
            throw new InputException(new Place(path), "this file exists; choose another name");
        }

        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        using (var file = new StreamWriter(path, new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write }))
        {
            file.Write(Starter(name));
        }

        call.Terminal.Out.WriteLine($"Wrote {path}. Run it with: simgrid run {Phrases.Argument(path)}");
        return Task.FromResult(ExitCode.Done);
    }

    private static string Starter(string name) => $$"""
        # How well do least-squares intervals cover when the errors are not normal?
        name: '{{name.Replace("'", "''", StringComparison.Ordinal)}}'
        seed: 1
        replications: 1000

        data:
          generator: linear        # 'simgrid describe linear' lists its parameters
          slope: 2

        grid:                      # every combination is a scenario
          n: [10, 50, 200]
          error: [normal, t3]

        methods:                   # every method sees the same data sets
          ols: { model: ols }

        profiles:                  # for --profile quick
          quick: { replications: 20 }

        """;
}
