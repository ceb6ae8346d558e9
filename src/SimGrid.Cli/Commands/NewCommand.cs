using System.CommandLine;
using System.Security;
using System.Text.RegularExpressions;
using SimGrid.Cli.Output;
using SimGrid.Inputs.Messages;
using SimGrid.Inputs.Text;
using SimGrid.Studies.Planning;

namespace SimGrid.Cli.Commands;

/// <summary>Copies a folder of Starters. In its files' names and text, NAME is the study's name.</summary>
internal sealed partial class NewCommand : SimGridCommand
{
    private readonly Argument<string> _name;
    private readonly Option<string> _language;

    public NewCommand()
        : base("new", "Writes a starter study, NAME.yaml.")
    {
        _name = Needs("NAME", "The study's name, after a folder if you like.");
        _language = Takes<string>("--language", "r|python|csharp", "Adds a method of your own in this language.");
    }

    public override Task<ExitCode> Execute(Invocation call)
    {
        var given = call.Get(_name);
        var path = Path.GetExtension(given) is ".yaml" or ".yml" ? given : given + ".yaml";
        var name = Path.GetFileNameWithoutExtension(path);
        var folder = Path.GetDirectoryName(path) ?? "";
        if (!StudyName.IsValid(name))
        {
            throw new InputException(new Place("simgrid new"), $"the name must be {StudyName.Rule}");
        }

        var language = call.Choice(_language, "r", "python", "csharp") ?? "none";
        var files = StarterFiles(language, path, folder, name);
        if (files.Keys.FirstOrDefault(Path.Exists) is { } taken)
        {
            throw new InputException(new Place(taken), "this file exists; choose another name");
        }

        foreach (var (file, text) in files)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(file))!);
            var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
            using var writer = new StreamWriter(file, options);
            writer.Write(text);
        }

        var build = language == "csharp" ? $"dotnet build {Phrases.Argument(Path.Combine(folder, name))} && " : "";
        call.Terminal.Out.WriteLine(
            $"Wrote {string.Join(", ", files.Keys.Order())}. Run it with: {build}simgrid run {Phrases.Argument(path)}");
        return Task.FromResult(ExitCode.Done);
    }

    /// <summary>The text of each file to write, by its path.</summary>
    private static Dictionary<string, string> StarterFiles(string language, string studyFile, string folder, string name)
    {
        var files = new Dictionary<string, string>();
        foreach (var resource in typeof(NewCommand).Assembly.GetManifestResourceNames())
        {
            var parts = resource.Split('/', '\\');
            if (parts[0] != language)
            {
                continue;
            }

            var renamed = parts[1..].Select(part => part.Replace(".txt", "").Replace("NAME", name));
            var path = parts is [_, "NAME.yaml"] ? studyFile : Path.Combine([folder, .. renamed]);
            files.Add(path, Fill(resource, name));
        }

        return files;
    }

    // NAME stands only inside YAML's single quotes, and HOME only in XML.
    private static string Fill(string resource, string name) => Blank().Replace(
        Embedded.Text(typeof(NewCommand), resource),
        blank => blank.Value == "NAME" ? name.Replace("'", "''") : SecurityElement.Escape(AppContext.BaseDirectory));

    [GeneratedRegex(@"\b(NAME|HOME)\b")]
    private static partial Regex Blank();
}
