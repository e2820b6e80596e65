"""Calls the console's API: users, tokens, and a record's history."""

from stook_client.models.paging import Page
from stook_client.models.record_history import History
from stook_client.models.tokens import IssuedToken, Token, TokenRequest
from stook_client.models.users import User, UserChange, UserRequest
from stook_client.routes import Listing
from stook_client.services.base import ServiceClient
from stook_records.events import Role


class ConsoleClient(ServiceClient):
    def users(self) -> Listing[User]:
        return self._routes.listing(Page[User], "users")

    def create_user(self, name: str, role: Role, password: str) -> User:
        request = UserRequest.model_construct(name=name, role=role, password=password)
        return self._routes.post(User, "users", body=request)

    def change_user(self, name: str, role: Role | None, password: str | None) -> User:
        change = UserChange.model_construct(role=role, password=password)
        return self._routes.patch(User, "users", name, body=change)

    def remove_user(self, name: str) -> User:
        return self._routes.delete(User, "users", name)

    def tokens(self) -> Listing[Token]:
        return self._routes.listing(Page[Token], "tokens")

    def issue_token(self, name: str, role: Role) -> IssuedToken:
        request = TokenRequest.model_construct(name=name, role=role)
        return self._routes.post(IssuedToken, "tokens", body=request)

    def revoke_token(self, token: str) -> Token:
        return self._routes.delete(Token, "tokens", token)

    def record_history(self, source: str, record: str, run: str | None = None) -> History:
        return self._routes.get(History, "sources", source, "record", record=record, run=run)
