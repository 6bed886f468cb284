import graphlib

import grimp


def test_no_modules_import_each_other_in_a_circle():
    """It counts imports inside functions too, which only hide a circle."""
    graph = grimp.build_graph(
        "portal", "submissions", "validators", exclude_type_checking_imports=True, cache_dir=None
    )
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(graphlib.TopologicalSorter(imports).static_order())) == len(graph.modules) > 400
