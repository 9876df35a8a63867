// Reads the assemblies of two versions, under /old and /new. `methods` describes what each side ran, and `decompile`
// gives the C# of the methods whose keys follow.
using System;
using System.Linq;
using System.Text.Json;

var sides = new[] { "old", "new" }.Select(name => new Side("/" + name)).ToArray();
object result =
    args[0] == "methods"
        ? Graph.Describe(sides)
        : args.Skip(1).Select(key => sides.Select(side => side.Decompile(key)).ToArray()).ToArray();
Console.Write(JsonSerializer.Serialize(result));
