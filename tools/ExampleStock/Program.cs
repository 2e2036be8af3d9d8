using ChubMackerel.ExampleStock;

if (args is not [var folder] || !Directory.Exists(folder))
{
    Console.Error.WriteLine("Usage: dotnet run --project tools/ExampleStock -- examples/chub-mackerel");
    return 2;
}

foreach ((string name, string text) in ExampleTables.Files()) File.WriteAllText(Path.Combine(folder, name), text);
DirectoryInfo growth = Directory.CreateDirectory(Path.Combine(folder, "..", "growth"));
File.WriteAllText(Path.Combine(growth.FullName, ExampleSample.Name), ExampleSample.Text());
return 0;
