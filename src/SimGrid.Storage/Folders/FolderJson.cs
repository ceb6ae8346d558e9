using System.Text.Json.Serialization;

namespace SimGrid.Storage.Folders;

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower, UseStringEnumConverter = true, WriteIndented = true)]
[JsonSerializable(typeof(StoredStudy))]
[JsonSerializable(typeof(StoredMeasures))]
[JsonSerializable(typeof(Manifest))]
[JsonSerializable(typeof(LiveProgress))]
[JsonSerializable(typeof(WriterMark))]
[JsonSerializable(typeof(List<string>))]
internal sealed partial class FolderJson : JsonSerializerContext;
