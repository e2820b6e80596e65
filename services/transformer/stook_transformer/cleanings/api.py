"""Declares the route that tries a cleaner."""

from stook_client.models.cleanings import CleanedValue, CleaningRequest
from stook_runtime.http.roles import needs
from stook_runtime.http.router import Router
from stook_transformer.cleanings.clean_value import clean_value

CLEANING_EXAMPLES = [
    CleaningRequest(cleaner="date", values=["May 1920"], order=None),
    CleanedValue("May 1920", ["1920-05"], "1920-05-01", "1920-05-31"),
]


def cleaning_routes() -> Router:
    router = Router()

    @router.post("/cleanings")
    @needs("viewer")
    def clean_values(request: CleaningRequest) -> list[CleanedValue]:
        """What a cleaner makes of each value, in the same order. This changes nothing."""
        return [clean_value(request.cleaner, value, request.order) for value in request.values]

    return router
