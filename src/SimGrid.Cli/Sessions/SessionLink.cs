using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts;
using SimGrid.Storage.Folders;

namespace SimGrid.Cli.Sessions;

/// <summary>The temporary folder through which a run talks with the R or Python session that started it.</summary>
/// <remarks>
/// The session writes the folder <c>study</c> and <c>session.json</c>. The run may write <c>calls.json</c>, and then waits for
/// the session to make those calls and write <c>checked</c>. If the run ends for want of something that the session has, it
/// leaves <c>needs.json</c>, and the session starts another. The file <c>revision</c> names the one that the run has stored.
/// </remarks>
/// <param name="checkSeconds">The longest that the calls may take together.</param>
internal sealed class SessionLink(string folder, int checkSeconds)
{
    private static readonly TimeSpan LookEvery = TimeSpan.FromMilliseconds(10);

    public string Folder => folder;

    public string Study => Path.Combine(folder, "study");

    public TimeSpan CheckTime => TimeSpan.FromSeconds(checkSeconds);

    public StudyHome HomeIn(ResultsFolder results)
    {
        var json = File.ReadAllBytes(Path.Combine(folder, "session.json"));
        var context = JsonSerializer.Deserialize(json, SessionJson.Default.SessionContext);
        return new StudyHome(Path.GetFullPath(results.SessionStudy), StartupFiles: []) { Session = context };
    }

    /// <summary>The folder's latest may be another session's by the time that this one looks.</summary>
    public void TellRevision(string id) => File.WriteAllText(Path.Combine(folder, "revision"), id);

    /// <summary>Returns once the session has made the calls. If it finds a difference, it interrupts the run instead.</summary>
    /// <param name="wake">Prints something, which the session is waiting for.</param>
    public void AskForCheck(JsonArray calls, Action wake, CancellationToken interruption)
    {
        Write("calls.json", calls);
        wake();
        while (!File.Exists(Path.Combine(folder, "checked")))
        {
            interruption.WaitHandle.WaitOne(LookEvery);
            interruption.ThrowIfCancellationRequested();
        }
    }

    /// <summary>Tells the session what to send, if one is listening. Returns the error that ends the run.</summary>
    public static InputException AskFor(SessionLink? link, IReadOnlyList<SessionNeed> needs, string study)
    {
        var listed = needs.Select(
            need => new JsonObject { ["script"] = need.Script, ["kind"] = need.Kind, ["name"] = need.Name });
        link?.Write("needs.json", new JsonArray([.. listed]));
        return new InputException(new Place(study), $"{needs[0].Message}. Call run_study again in the session");
    }

    private void Write(string name, JsonNode content)
    {
        var file = Path.Combine(folder, name);
        File.WriteAllText($"{file}.new", content.ToJsonString());
        File.Move($"{file}.new", file);
    }
}

[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower)]
[JsonSerializable(typeof(SessionContext))]
internal sealed partial class SessionJson : JsonSerializerContext;
