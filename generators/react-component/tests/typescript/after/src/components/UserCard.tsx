import type { ReactNode } from 'react';

export interface UserCardProps {
  children?: ReactNode;
}

export function UserCard({ children }: UserCardProps) {
  return <div className="user-card">{children}</div>;
}
