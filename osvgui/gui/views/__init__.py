"""The plots and the 3D view: self-contained widgets over one `ViewState`.

Each is built as `Class(state, parent=None)`, and does no work while it is hidden.

    module         class            shows
    orbit          OrbitView        the 3D view, with playback, frames, fit and follow
    convergence    ConvergenceView  the swarm's curves and a leg's GA curve, live during a run
    timeline       TimelineView     wait, burn, coast and service for each OSV
    longitude      LongitudeView    each OSV and satellite along the geostationary belt, against time
    fuel           FuelView         fuel left against the reserve
    matrix         MatrixView       fuel for every OSV and satellite
    legs.leg       LegView          one leg against time, and its verified miss
    legs.burns     BurnsView        one leg's primer, and the table of its burns
    legs.elements  ElementsView     one leg's altitudes, inclination and node
    legs.approach  ApproachView     one leg in its target's frame
    legs.fuel_map  FuelMapView      one leg's fuel over departure and arrival
    trade.view     TradeView        fuel against a setting or an OSV column, as a curve or a grid
    kept           KeptView         the kept plans and the present one, side by side
    compare        CompareView      the study of four algorithms

All derive from `base.View`, which has:

    title                 a short name for a tab or a dock
    ask_save_png()        asks for a file and saves the figure; each view has a button for it
    save_png(path)        raises InputError
    failed(str)           signal: a message for the user, as plain text

Requests that the window carries out, as signals:

    MatrixView.pin_requested(osv: str, satellite: str)
    MatrixView.forbid_requested(osv: str, satellite: str)
    MatrixView.clear_requested(osv: str, satellite: str)    neither pinned nor forbidden
    MatrixView.replan_requested()
    TradeView and KeptView ask to run, open, keep, rename, delete and export: see their signals
    CompareView.run_requested(runs: int, equal: str)        `equal` is one of `model.study.BUDGETS`
    CompareView.export_requested()

`OrbitView.uses_opengl` tells, once the view has been painted, whether OpenGL or the painter draws it. The environment
variable OSVGUI_NO_OPENGL=1 forces the painter.
"""
